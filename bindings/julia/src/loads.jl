# Signals, and an integrator's loads and supports.

const Component = Union{Integer, Nothing}

"""
    Signal(f; derivatives = 0)

One number that depends on time: `f(t)`, or `f(t, derivative)` if it can give `derivatives` above 0.
"""
function Signal(f; derivatives::Integer = 0)
    callback = timed_callback(derivatives) do target, when...
        target[1] = f(when...)
    end
    return create(Signal, callback) do out
        C.galpha_signal_callback(force_fn(), derivatives, callback, out)
    end
end

"""
    Signal(times, values; outside)

A table that is linear between its rows. Beyond them it is `:zero`, or it will `:hold` its first and last values.
"""
function Signal(times::AbstractVector, values::AbstractVector; outside::Symbol)
    check_size("length(values)", length(values), length(times))
    return create(Signal) do out
        C.galpha_signal_table(length(times), doubles(times), doubles(values), code_of(C.OUTSIDE, outside), out)
    end
end

"""
    set_force!(force!, integrator; derivatives = 0)

Sets F(t), in place of any earlier one. `force!(f, t)` writes it into the zeroed vector `f`. If it can give
`derivatives` above 0, it is called as `force!(f, t, derivative)`.
"""
function set_force!(force!, integrator::Integrator; derivatives::Integer = 0)
    callback = timed_callback(force!, derivatives)
    check(C.galpha_integrator_set_force(integrator, force_fn(), derivatives, callback))
    return keep_only!(integrator, :force, callback)
end

"Removes the force of `set_force!`."
function remove_force!(integrator::Integrator)
    check(C.galpha_integrator_set_force(integrator, C_NULL, 0, C_NULL))
    return release!(integrator, :force)
end

"Adds `vector` times the signal to the force."
function add_load!(integrator::Integrator, vector::AbstractVector, signal::Signal)
    check(C.galpha_integrator_add_load(integrator, length(vector), doubles(vector), signal))
    return keep!(integrator, :loads, signal.roots)
end

"Adds the load -M `direction` times the signal, which makes u the motion relative to the ground."
function add_ground_acceleration!(integrator::Integrator, direction::AbstractVector, signal::Signal)
    check(C.galpha_integrator_add_ground_acceleration(integrator, length(direction), doubles(direction), signal))
    return keep!(integrator, :loads, signal.roots)
end

"Removes the force, the added loads and the ground accelerations."
function clear_loads!(integrator::Integrator)
    check(C.galpha_integrator_clear_loads(integrator))
    release!(integrator, :force)
    return release!(integrator, :loads)
end

"Adds a nonlinear force beside K u, at order 2. `force!(f, t, u, v)` writes it into the zeroed vector `f`."
function set_internal_force!(force!, integrator::Integrator)
    callback = Callback(force!)
    check(C.galpha_integrator_set_internal_force(integrator, internal_force_fn(), callback))
    return keep_only!(integrator, :internal_force, callback)
end

"Removes the force of `set_internal_force!`."
function remove_internal_force!(integrator::Integrator)
    check(C.galpha_integrator_set_internal_force(integrator, C_NULL, C_NULL))
    return release!(integrator, :internal_force)
end

"Holds `unknowns` at `values`, or at zero."
function fix!(integrator::Integrator, unknowns::AbstractVector, values::Union{AbstractVector, Nothing} = nothing)
    values === nothing || check_size("length(values)", length(values), length(unknowns))
    return check(C.galpha_integrator_fix(integrator, length(unknowns), indices(unknowns), doubles(values)))
end

"""
    prescribe!(motion!, integrator, unknowns; derivatives = 0)
    prescribe!(integrator, unknowns, amplitudes, signal)

Makes `unknowns` follow a motion, which is called like the force of `set_force!`, or `amplitudes` times a signal.
"""
function prescribe!(motion!, integrator::Integrator, unknowns::AbstractVector; derivatives::Integer = 0)
    callback = timed_callback(motion!, derivatives)
    count = length(unknowns)
    check(C.galpha_integrator_prescribe(integrator, count, indices(unknowns), force_fn(), derivatives, callback))
    return keep!(integrator, :supports, callback)
end

function prescribe!(integrator::Integrator, unknowns::AbstractVector, amplitudes::AbstractVector, signal::Signal)
    count = length(unknowns)
    check_size("length(amplitudes)", length(amplitudes), count)
    check(C.galpha_integrator_prescribe_scaled(integrator, count, indices(unknowns), doubles(amplitudes), signal))
    return keep!(integrator, :supports, signal.roots)
end

"""
    fix_boundary!([f,] integrator, space, boundary; component = nothing)

Holds one component, or all, at zero or at `f(x)`, which gives every component.
"""
function fix_boundary!(
    f, integrator::Integrator, space::Space, boundary::AbstractString; component::Component = nothing
)
    status = C.galpha_integrator_fix_boundary(
        integrator, space, c_boundary(boundary), c_component(component), field_fn(), Callback(f)
    )
    return check(status)
end

function fix_boundary!(integrator::Integrator, space::Space, boundary::AbstractString; component::Component = nothing)
    status = C.galpha_integrator_fix_boundary(
        integrator, space, c_boundary(boundary), c_component(component), C_NULL, C_NULL
    )
    return check(status)
end

"As `fix_boundary!`, with the values `motion(x, t)`, or `motion(x, t, derivative)` if `derivatives` is above 0."
function prescribe_boundary!(
    motion,
    integrator::Integrator,
    space::Space,
    boundary::AbstractString;
    component::Component = nothing,
    derivatives::Integer = 0,
)
    callback = timed_callback(motion, derivatives)
    status = C.galpha_integrator_prescribe_boundary(
        integrator, space, c_boundary(boundary), c_component(component), motion_fn(), derivatives, callback
    )
    check(status)
    return keep!(integrator, :supports, callback)
end
