// B-spline and NURBS patches.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef GALPHA_PATCH_HPP
#define GALPHA_PATCH_HPP

#include "handle.hpp"

namespace galpha {

/// The basis of one parametric direction. Repeated knots are written out.
struct KnotVector {
    int degree;
    std::vector<double> knots;
};

struct Dimensions {
    int dimension, physical_dimension;
};

/// Points with the first direction fastest. Their coordinates are not multiplied by the weights.
struct ControlPoints {
    std::vector<double> points, weights;
};

/// For one point after another: its coordinates, and their derivatives along one direction after another.
struct MapValues {
    std::vector<double> positions, jacobians;
};

/// The B-splines that are not zero at a parameter, and the index of the first of them.
struct BasisValues {
    int64_t first;
    std::vector<double> values;
};

/// A curve, surface or volume. It never changes, so copies share it, and so may threads.
class Patch : public detail::Handle<galpha_patch, galpha_patch_free> {
public:
    /// Without `weights` it is a B-spline patch.
    Patch(const std::vector<KnotVector> &directions, int physical_dimension, Span<const double> points,
          Span<const double> weights = {}) {
        std::vector<int32_t> degrees;
        std::vector<int64_t> counts;
        std::vector<double> all_knots;
        for (const KnotVector &direction : directions) {
            degrees.push_back(direction.degree);
            counts.push_back(detail::length(direction.knots));
            all_knots.insert(all_knots.end(), direction.knots.begin(), direction.knots.end());
        }
        const int64_t count = detail::item_count("points", points, physical_dimension);
        if (!weights.empty()) detail::check_length("weights", weights, count);
        create({}, galpha_patch_new, static_cast<int32_t>(directions.size()), degrees.data(), counts.data(),
               all_knots.data(), physical_dimension, count, points.data(), detail::null_if_empty(weights));
    }

    Dimensions dimensions() const {
        Dimensions found{};
        call(galpha_patch_dimensions, &found.dimension, &found.physical_dimension);
        return found;
    }

    KnotVector knots(int direction) const {
        int64_t count = 0;
        KnotVector found{get<int>(galpha_patch_knots, direction, 0, nullptr, &count), {}};
        found.knots = detail::zeros(count);
        call(galpha_patch_knots, direction, count, found.knots.data(), nullptr, nullptr);
        return found;
    }

    ControlPoints points() const {
        const auto count = get<int64_t>(galpha_patch_points, 0, nullptr, nullptr);
        ControlPoints found{detail::zeros(count * dimensions().physical_dimension), detail::zeros(count)};
        get<int64_t>(galpha_patch_points, count, found.points.data(), found.weights.data());
        return found;
    }

    /// `parameters` holds one point after another.
    MapValues evaluate(Span<const double> parameters) const {
        const auto [dimension, coordinates] = dimensions();
        const int64_t count = detail::item_count("parameters", parameters, dimension);
        MapValues found{detail::zeros(count * coordinates), detail::zeros(count * coordinates * dimension)};
        call(galpha_patch_evaluate, count, parameters.data(), found.positions.data(), found.jacobians.data());
        return found;
    }

    BasisValues basis(int direction, double parameter, int derivative = 0) const {
        int64_t knot_count = 0;
        BasisValues found{0, detail::zeros(get<int>(galpha_patch_knots, direction, 0, nullptr, &knot_count) + 1)};
        call(galpha_patch_basis, direction, parameter, derivative, detail::length(found.values), found.values.data(),
             &found.first);
        return found;
    }

    [[nodiscard]] Patch insert_knots(int direction, Span<const double> new_knots) const {
        return make<Patch>({}, galpha_patch_insert_knots, native_handle(), direction, detail::length(new_knots),
                           new_knots.data());
    }

    [[nodiscard]] Patch elevate(Span<const int> degrees) const {
        return make<Patch>({}, galpha_patch_elevate, native_handle(), static_cast<int32_t>(degrees.size()),
                           degrees.data());
    }

    [[nodiscard]] Patch refine(Span<const int> subdivisions) const {
        return make<Patch>({}, galpha_patch_refine, native_handle(), static_cast<int32_t>(subdivisions.size()),
                           subdivisions.data());
    }

private:
    template <class Other, void (*)(Other *)>
    friend class detail::Handle;
    Patch() = default;
};

}  // namespace galpha

#endif
