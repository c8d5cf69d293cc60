# An elastic bar of linear finite elements, clamped at x = 0 and pulled at x = 1 by a smooth pulse.
# Its length, density and wave speed are 1. The motion of the tip is checked against d'Alembert's solution.
#
#     julia --project=bindings/julia examples/julia/bar.jl

using Galpha
using SparseArrays: spdiagm

# Sums the element matrix [diagonal coupling; coupling diagonal] over all elements.
function assemble(elements, diagonal, coupling)
    middle = vcat(diagonal, fill(2 * diagonal, elements - 1), diagonal)
    beside = fill(coupling, elements)
    return spdiagm(-1 => beside, 0 => middle, 1 => beside)
end

pulse(t) = t < 1 ? sinpi(t)^4 : 0.0

# The integral of the pulse up to t.
function impulse(t)
    s = pi * clamp(t, 0.0, 1.0)
    return (12 * s - 8 * sin(2 * s) + sin(4 * s)) / (32 * pi)
end

function main()
    elements = 200
    h = 1 / elements
    integrator = Integrator(assemble(elements, h / 3, h / 6), assemble(elements, 1 / h, -1 / h))
    fix!(integrator, [1])
    set_force!(integrator) do force, t
        force[end] = pulse(t)
    end

    errors = Float64[]
    observe_at!(integrator, 0.25:0.25:3.5) do seen
        # The pulse comes back from the clamp at t = 2, inverted, and the free end doubles it.
        exact = impulse(seen.t) - 2 * impulse(seen.t - 2)
        println("t = ", seen.t, ": the tip is at ", seen.u[end], ", and should be at ", exact)
        push!(errors, abs(seen.u[end] - exact))
    end

    start!(integrator, 0.0, zeros(elements + 1), zeros(elements + 1))
    advance_to!(integrator, 3.5)
    kinetic, strain = energy(integrator)
    println("largest error at the tip: ", maximum(errors))
    println("energy: ", kinetic + strain, "; work of the force: ", 35 / 128)
    maximum(errors) < 3e-4 && abs(kinetic + strain - 35 / 128) < 1e-4 || error("wrong answer")
    return nothing
end

main()
