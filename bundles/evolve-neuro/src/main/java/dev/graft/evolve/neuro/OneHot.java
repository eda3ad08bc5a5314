package dev.graft.evolve.neuro;

import dev.graft.evolve.neuro.csv.Row;
import dev.graft.evolve.neuro.csv.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Turns a table's categories into the values of inputs, in the same way for training and for classifying. */
final class OneHot {
    private OneHot() {}

    /**
     * Returns each row's value for every input. A category that has no input counts as a missing value in all the
     * inputs of its column, and is noted.
     *
     * @param numbers each row's values for the first inputs, which are those without a category
     */
    static List<double[]> extend(List<double[]> numbers, Table table, List<Input> inputs) {
        Map<String, Map<String, Integer>> columns = new LinkedHashMap<>();
        for (int i = 0; i < inputs.size(); i++) {
            Input input = inputs.get(i);
            if (input.category().isPresent()) {
                columns.computeIfAbsent(input.column(), name -> new LinkedHashMap<>())
                        .put(input.category().get(), i);
            }
        }
        List<double[]> values =
                numbers.stream().map(row -> Arrays.copyOf(row, inputs.size())).toList();
        columns.forEach((name, known) -> {
            List<String> cells = table.cells(table.column(name));
            List<Row> unseen = new ArrayList<>();
            for (int i = 0; i < cells.size(); i++) {
                double[] row = values.get(i);
                Integer input = known.get(Categories.of(cells.get(i)));
                if (input != null) {
                    row[input] = 1;
                } else {
                    known.values().forEach(other -> row[other] = Double.NaN);
                    unseen.add(table.rows().get(i));
                }
            }
            table.note("took the training mean on", unseen, "\"" + name + "\" has a category that was not learnt");
        });
        return values;
    }
}
