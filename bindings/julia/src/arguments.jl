# Conversions between Julia's values and C's. An array that already has C's layout is not copied.

doubles(array::AbstractArray) = convert(Array{Float64}, array)
doubles(::Nothing) = C_NULL
int32s(array::AbstractArray) = convert(Array{Int32}, array)
int32s(::Nothing) = C_NULL
int64s(array::AbstractArray) = convert(Array{Int64}, array)

function index(i::Integer)
    i >= 1 || throw(ArgumentError("indices count from 1, but one is $(i)"))
    return Int64(i) - 1
end

indices(list) = Int64[index(i) for i in list]

c_component(component::Integer) = index(component)
c_component(::Nothing) = C.GALPHA_COMPONENT_ALL

# C counts the patch in "umin@1" from 0.
function c_boundary(boundary::AbstractString)
    parts = map(split(boundary, ',')) do part
        found = match(r"^\s*([uvw]m(?:in|ax))\s*@\s*(\+?[0-9]+)\s*$"i, part)
        found === nothing ? String(part) : string(found[1], "@", index(parse(Int, found[2])))
    end
    return join(parts, ',')
end

function code_of(group::NamedTuple, name::Symbol)
    haskey(group, name) || throw(ArgumentError("$(repr(name)) is not one of $(keys(group))"))
    return group[name]
end

# A later library may give a code that this package does not know.
function name_of(group::NamedTuple, code::Integer)
    for (name, value) in pairs(group)
        value == code && return name
    end
    return :unknown
end

plain(number::Integer) = Int(number)
plain(number::Float64) = number

# The one result of `query`, which is given the place for it and returns a status.
function result(query, ::Type{T}) where {T}
    place = Ref{T}(0)
    check(query(place))
    return plain(place[])
end

# Several results, as a named tuple.
function results(query, ::Type{T}, fields::Symbol...) where {T}
    places = map(_ -> Ref{T}(0), fields)
    check(query(places...))
    return NamedTuple{fields}(map(place -> plain(place[]), places))
end

# A list whose length is asked for first, with one column of `width` numbers for each item.
function listed(query, ::Type{T}, width::Int) where {T}
    found = Ref{Int64}(0)
    check(query(0, C_NULL, found))
    list = zeros(T, width, found[])
    check(query(found[], list, found))
    return list
end

# Lets `query` change `target`, through a copy if that has strides or another element type.
function updating(query, target::AbstractVector)
    buffer = doubles(target)
    check(query(buffer))
    buffer === target || copyto!(target, buffer)
    return target
end
