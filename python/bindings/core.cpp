// muster._core: the simulation and the solvers. Configs come as JSON text, so that one reader checks them everywhere.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <nlohmann/json.hpp>

#include "game.hpp"
#include "muster/assignment/cost_matrix.hpp"
#include "muster/assignment/solve.hpp"
#include "muster/io/scenario/json_keys.hpp"
#include "muster/squads/assigner.hpp"

namespace muster::python {
namespace {

namespace py = pybind11;

using Numbers = py::array_t<double, py::array::c_style | py::array::forcecast>;

// Arrays are copies, so they outlive any change to the simulation.
template <class Number>
py::array_t<Number> array_of(const std::vector<Number>& numbers) {
  return py::array_t<Number>(std::ssize(numbers), numbers.data());
}

py::array_t<double> array_of(const std::vector<Vec2>& points) {
  py::array_t<double> array({static_cast<py::ssize_t>(points.size()), py::ssize_t{2}});
  double* next = array.mutable_data();
  for (const Vec2 point : points) {
    *next++ = point.x;
    *next++ = point.y;
  }
  return array;
}

/// Other threads may use Python while this one waits for its turn.
template <class Read>
auto read_state(Game& game, const Read& read) {
  const py::gil_scoped_release released;
  return game.read(read);
}

template <class Field>
auto unit_column(Field Units::*field) {
  return [field](Game& game) {
    return array_of(read_state(game, [&](const State& state) { return state.units.*field; }));
  };
}

void step_game(Game& game, std::int64_t ticks, bool until_finished) {
  while (ticks > 0) {
    {
      const py::gil_scoped_release released;
      ticks = game.step_awhile(ticks, until_finished);
    }
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  }
}

AssignmentConfig config_from(const std::string& text) {
  AssignmentConfig config;
  Json document = parse_json(text, "assign");
  refuse_faults("assign", lines_of(read_keys(document, [&](KeyVisitor& keys) { describe(keys, config); })));
  config.work_per_tick = 0;
  return config;
}

py::tuple tuple_of(const Assignment& result) {
  return py::make_tuple(array_of(result.slot_of), result.cost, result.lower_bound);
}

py::tuple assign_matrix(const Numbers& costs, const std::string& config) {
  const auto matrix = costs.unchecked<2>();
  Assignment result;
  {
    const py::gil_scoped_release released;
    result = solve_assignment(
        Costs(CostMatrix{decltype(CostMatrix::values)::Map(matrix.data(0, 0), matrix.shape(0), matrix.shape(1))}),
        config_from(config));
  }
  return tuple_of(result);
}

std::vector<Vec2> points_of(const Numbers& array) {
  const auto rows = array.unchecked<2>();
  if (rows.shape(1) != 2) throw InputError("points need two columns, x and y");
  std::vector<Vec2> points(rows.shape(0));
  for (py::ssize_t row = 0; row < rows.shape(0); ++row) points[row] = {rows(row, 0), rows(row, 1)};
  return points;
}

py::tuple assign_points(const Numbers& units, const Numbers& slots, std::vector<double> speeds,
                        const std::string& text) {
  AssignmentRequest request;
  request.positions = points_of(units);
  request.slots = points_of(slots);
  request.speeds = std::move(speeds);
  const AssignmentConfig config = config_from(text);
  if (parse_cost(config) == TripCost::path) throw InputError("cost: \"path\" needs a map; use `muster assign --map`");
  if (parse_cost(config) == TripCost::time && request.speeds.size() != request.positions.size())
    throw InputError("speeds: the cost \"time\" needs one for each unit");
  Assignment result;
  {
    const py::gil_scoped_release released;
    Assigner assigner(config, built_in_algorithms().named(config.algorithm), {}, std::move(request));
    assigner.advance();
    result = assigner.result();
  }
  return tuple_of(result);
}

void bind_game(py::module_& module) {
  const py::call_guard<py::gil_scoped_release> released;
  py::class_<Game>(module, "Game")
      .def(py::init<const std::string&, const std::string&, int>(), released)
      .def("copy", &Game::copy, released)
      .def("give", &Game::give, released)
      .def(
          "add_unit",
          [](Game& game, const std::string& group, double x, double y, const std::string& type) {
            return game.add_unit(group, {x, y}, type);
          },
          released)
      .def("remove_unit", &Game::remove_unit, released)
      .def("set_terrain", &Game::set_terrain, released)
      .def("step", &step_game)
      .def("finished", &Game::finished, released)
      .def("metrics", &Game::metrics, released)
      .def("tick", [](Game& game) { return read_state(game, [](const State& state) { return state.tick; }); })
      .def("warnings", [](Game& game) { return read_state(game, [](const State& state) { return state.warnings; }); })
      .def("state_hash", [](Game& game) { return read_state(game, state_hash); })
      .def("positions", unit_column(&Units::position))
      .def("velocities", unit_column(&Units::velocity))
      .def("slots", unit_column(&Units::slot))
      .def("has_slot", unit_column(&Units::has_slot))
      .def("alive", unit_column(&Units::alive))
      .def("radii", unit_column(&Units::radius))
      .def("groups", unit_column(&Units::group))
      .def("weights", [](Game& game) {
        const Grid map = read_state(game, [](const State& state) { return state.map; });
        py::array_t<std::uint8_t> weights({map.height(), map.width()});
        for (int y = 0; y < map.height(); ++y) {
          for (int x = 0; x < map.width(); ++x) weights.mutable_at(y, x) = map.at({x, y}).land_weight();
        }
        return weights;
      });
}

}  // namespace
}  // namespace muster::python

PYBIND11_MODULE(_core, module) {
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
  pybind11::register_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(thrown);
    } catch (const muster::InputError& error) {
      PyErr_SetString(pybind11::module_::import("muster.errors").attr("InputError").ptr(), error.what());
    }
  });
  muster::python::bind_game(module);
  module.def("assign_matrix", &muster::python::assign_matrix);
  module.def("assign_points", &muster::python::assign_points);
}
