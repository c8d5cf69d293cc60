# An integrator's scheme, step and solver.

"Sets the order of accuracy: 2, 4 (the default), 6 or 8."
set_order!(integrator::Integrator, order::Integer) = check(C.galpha_integrator_set_order(integrator, order))

"The order of accuracy."
function order(integrator::Integrator)
    return result(Int32) do c_order
        C.galpha_integrator_order(integrator, c_order)
    end
end

"Sets the dissipation of the highest modes, from 0 (most) to 1 (none)."
set_rho!(integrator::Integrator, rho::Real) = check(C.galpha_integrator_set_rho(integrator, rho))

function set_block_rho!(integrator::Integrator, block::Integer, rho_b::Real, rho_s::Real)
    return check(C.galpha_integrator_set_block_rho(integrator, index(block), rho_b, rho_s))
end

function block_rho(integrator::Integrator, block::Integer)
    return results(Float64, :rho_b, :rho_s) do rho_b, rho_s
        C.galpha_integrator_block_rho(integrator, index(block), rho_b, rho_s)
    end
end

"Sets the damping `of_mass` M + `of_stiffness` K, which adds to a damping matrix."
function set_rayleigh!(integrator::Integrator, of_mass::Real, of_stiffness::Real)
    return check(C.galpha_integrator_set_rayleigh(integrator, of_mass, of_stiffness))
end

"Sets the step. One above the stability limit is refused."
set_time_step!(integrator::Integrator, dt::Real) = check(C.galpha_integrator_set_time_step(integrator, dt))

"Returns to the default step, which is 0.8 of the critical one."
set_automatic_step!(integrator::Integrator) = check(C.galpha_integrator_set_automatic_step(integrator))

"Chooses a step that keeps modes up to the angular frequency `omega` within `tolerance` throughout `duration`."
function set_accuracy!(integrator::Integrator, omega::Real, duration::Real, tolerance::Real)
    return check(C.galpha_integrator_set_accuracy(integrator, omega, duration, tolerance))
end

"Supplies the model's highest angular frequency, in place of an estimate. 0 returns to the estimate."
function set_top_frequency!(integrator::Integrator, omega::Real)
    return check(C.galpha_integrator_set_top_frequency(integrator, omega))
end

"Whether a step that was set is checked against the stability limit."
function set_stability_check!(integrator::Integrator, enabled::Bool)
    return check(C.galpha_integrator_set_stability_check(integrator, enabled))
end

"The largest stable step, damping included."
function critical_step(integrator::Integrator)
    return result(Float64) do dt
        C.galpha_integrator_critical_step(integrator, dt)
    end
end

"The step that the run takes, or will take."
function time_step(integrator::Integrator)
    return result(Float64) do dt
        C.galpha_integrator_time_step(integrator, dt)
    end
end

function set_solver_method!(integrator::Integrator, method::Symbol)
    return check(C.galpha_integrator_set_solver_method(integrator, code_of(C.SOLVER, method)))
end

function solver_method(integrator::Integrator)
    code = result(Int32) do method
        C.galpha_integrator_solver_method(integrator, method)
    end
    return name_of(C.SOLVER, code)
end

function set_solver_tolerance!(integrator::Integrator, tolerance::Real)
    return check(C.galpha_integrator_set_solver_tolerance(integrator, tolerance))
end

function set_solver_max_iterations!(integrator::Integrator, iterations::Integer)
    return check(C.galpha_integrator_set_solver_max_iterations(integrator, iterations))
end
