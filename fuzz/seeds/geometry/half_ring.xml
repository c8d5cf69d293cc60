<?xml version="1.0" encoding="UTF-8"?>
<!-- Half a ring of radii 1 and 2. The second quarter runs inwards. -->
<xml>
  <Geometry type="TensorNurbs2" id="10">
    <Basis type="TensorNurbsBasis2">
      <Basis type="TensorBSplineBasis2">
        <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
        <Basis type="BSplineBasis" index="1"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
      </Basis>
      <weights>1 1 0.7071067811865476 0.7071067811865476 1 1</weights>
    </Basis>
    <coefs geoDim="2">
      1 0  2 0
      1 1  2 2
      0 1  0 2
    </coefs>
  </Geometry>
  <Geometry type="TensorNurbs2" id="11">
    <Basis type="TensorNurbsBasis2">
      <weights>1 1 0.7071067811865476 0.7071067811865476 1 1</weights>
      <Basis type="TensorBSplineBasis2">
        <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
        <Basis type="BSplineBasis" index="1"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
      </Basis>
    </Basis>
    <coefs geoDim="2">0 2  0 1  -2 2  -1 1  -2 0  -1 0</coefs>
  </Geometry>
  <MultiPatch parDim="2" id="10">
    <patches type="id_range">10 11</patches>
    <interfaces>10 4 11 3 0 1 0 1</interfaces>
    <boundary name="inner">10 1 11 2</boundary>
    <boundary name="outer">10 2 11 1</boundary>
  </MultiPatch>
</xml>
