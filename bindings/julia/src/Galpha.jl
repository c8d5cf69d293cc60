"""
Explicit high-order generalized-α time stepping for `M u'' + C u' + K u = F(t)`, and isogeometric operators.

galpha.h describes every call. Here indices count from 1, options are symbols, and a failure is an exception.
`Galpha.C` is the C API as it is.
"""
module Galpha

using LinearAlgebra: LinearAlgebra, Diagonal, Hermitian, Symmetric, mul!, tril, triu
using SparseArrays: SparseArrays, SparseMatrixCSC, nnz, nonzeros, rowvals, sparse

export GalphaError, Geometry, Integrator, Operator, Patch, Scheme, Series, Signal, Solver, Space

export csr_operator, coo_operator, read_matrix_market, read_matrix_market_vector, read_triplets
export write_matrix_market, csr_arrays, storage, lump, with_preconditioner, with_solve
export solve!, solver_method, set_solver_method!, set_solver_tolerance!, set_solver_max_iterations!, set_fixed!

export set_order!, order, set_rho!, set_block_rho!, block_rho, set_rayleigh!, set_time_step!, time_step
export set_automatic_step!, set_accuracy!, set_top_frequency!, set_stability_check!, critical_step
export set_force!, remove_force!, add_load!, add_ground_acceleration!, clear_loads!
export set_internal_force!, remove_internal_force!, fix!, prescribe!, fix_boundary!, prescribe_boundary!
export set_reduction!, observe_every!, observe_at!, remove_observer!
export start!, step!, advance_to!, state, current_time, energy, reactions, work
export checkpoint, restore!, write_checkpoint, read_checkpoint!
export block_coefficients, block_limits, stability_limit, response, mode_error, transient_gain

export dimensions, knot_vector, control_points, evaluate, basis, insert_knots, elevate, refine
export read_geometry, interval_geometry, box_geometry, annulus_geometry, blade_geometry, donut_geometry
export fan_geometry, with_boundary, counts, measure, glued_sides, boundary_names, boundary_sides, locate
export unknown_count, element_count, patch_nodes, boundary_unknowns, boundary_values
export mass_operator, laplacian_operator, elasticity_operator, form_operator
export project, project_with_boundary, evaluate_on_patch, l2_error, h1_error
export add_body_load!, add_boundary_load!, write_vtk, write_frame!

include("library.jl")
include("errors.jl")
include("arguments.jl")
include("handles.jl")
include("callbacks.jl")
include("operators.jl")
include("solvers.jl")
include("schemes.jl")
include("integrators.jl")
include("settings.jl")
include("loads.jl")
include("patches.jl")
include("geometries.jl")
include("spaces.jl")
include("fields.jl")

end
