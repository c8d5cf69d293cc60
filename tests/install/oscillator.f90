! u'' + 4 u = 0.
program oscillator
  use galpha
  implicit none
  type(galpha_integrator) :: run
  double precision :: u(1)

  run = galpha_integrator(galpha_operator_diagonal([1d0]), galpha_operator_diagonal([4d0]))
  call run%set_time_step(0.01d0)
  call run%start(0d0, [1d0], [0d0])
  call run%advance_to(1d0)
  call run%state(u=u)
  if (.not. abs(u(1) - cos(2d0)) < 1d-7) error stop 1
  print '(i0, 2(".", i0))', GALPHA_VERSION_MAJOR, GALPHA_VERSION_MINOR, GALPHA_VERSION_PATCH
end program
