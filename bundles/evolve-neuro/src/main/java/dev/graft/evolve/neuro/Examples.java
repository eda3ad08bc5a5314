package dev.graft.evolve.neuro;

import dev.graft.api.CommandException;
import dev.graft.evolve.neuro.csv.Table;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** The labelled rows of a file, split into those that are learnt from and those that are held out. */
record Examples(
        List<Input> inputs, List<String> classes, List<Example> training, List<Example> heldOut, List<String> notes) {
    @SuppressWarnings("ArrayRecordComponent") // Examples are never compared, and the values stay in this package.
    record Example(double[] values, int answer) {}

    /** A row's index in the table, and its class. */
    private record Labelled(int row, int answer) {
        Example in(List<double[]> values) {
            return new Example(values.get(row), answer);
        }
    }

    private record Split(List<Labelled> training, List<Labelled> heldOut) {}

    static Examples read(NeuralNetwork.Parameters parameters, RandomGenerator random) {
        Path path = parameters.data();
        List<String> notInputs = Stream.concat(
                        Stream.of(parameters.label()), parameters.ignore().orElseThrow().stream())
                .toList();
        Table table = new Table(
                path,
                Stream.concat(notInputs.stream(), parameters.keep().stream()).toList());
        int label = table.column(parameters.label());
        table.skip(row -> row.cell(label).isEmpty(), "no \"" + parameters.label() + "\"");
        table.skip(row -> row.cell(label).matches("\\?|#?N/A"), "\"" + parameters.label() + "\" is unknown");
        Columns columns = Columns.choose(
                table, notInputs, parameters.keep(), parameters.textColumns().orElseThrow());

        List<double[]> numbers = table.numbers(columns.numbers(), parameters.decimal());
        Map<String, List<Integer>> byClass = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (int i = 0; i < numbers.size(); i++) {
            byClass.computeIfAbsent(table.rows().get(i).cell(label), name -> new ArrayList<>())
                    .add(i);
        }
        if (byClass.size() < 2 || byClass.size() * 2 > numbers.size()) {
            throw new CommandException(path + ": \"" + parameters.label() + "\" has " + byClass.size()
                    + " different values in " + numbers.size()
                    + " rows, but a label needs at least 2 classes and twice as many rows as classes");
        }
        Split split = split(byClass, parameters.holdOut().orElseThrow(), random);
        List<Input> inputs = inputs(table, columns, numbers, split.training());
        if (inputs.isEmpty()) {
            throw new CommandException(path + " has no column to learn from; " + String.join("; ", table.notes()));
        }
        List<double[]> values = OneHot.extend(numbers, table, inputs);
        return new Examples(
                inputs,
                List.copyOf(byClass.keySet()),
                split.training().stream().map(row -> row.in(values)).toList(),
                split.heldOut().stream().map(row -> row.in(values)).toList(),
                table.notes());
    }

    /** Holds out the same share of each class, but leaves it a row to learn from. */
    private static Split split(Map<String, List<Integer>> byClass, double share, RandomGenerator random) {
        Split split = new Split(new ArrayList<>(), new ArrayList<>());
        int answer = 0;
        for (List<Integer> rows : byClass.values()) {
            long count = Math.min(rows.size() - 1, Math.max(1, Math.round(rows.size() * share)));
            for (int i = 0; i < rows.size(); i++) {
                Collections.swap(rows, i, random.nextInt(i, rows.size()));
                (i < count ? split.heldOut() : split.training()).add(new Labelled(rows.get(i), answer));
            }
            answer++;
        }
        return split;
    }

    private static List<Input> inputs(Table table, Columns columns, List<double[]> numbers, List<Labelled> training) {
        List<Input> inputs = new ArrayList<>();
        for (String name : columns.numbers()) {
            int at = inputs.size();
            inputs.add(Input.ofNumbers(name, training.stream().mapToDouble(row -> numbers.get(row.row())[at])));
        }
        for (String name : columns.categories()) {
            List<String> cells = table.cells(table.column(name));
            Categories.commonest(
                            training.stream().map(row -> cells.get(row.row())).toList())
                    .forEach((category, count) ->
                            inputs.add(Input.ofCategory(name, category, (double) count / training.size())));
        }
        return inputs;
    }
}
