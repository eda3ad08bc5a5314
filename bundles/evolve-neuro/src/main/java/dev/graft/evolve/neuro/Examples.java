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
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The labelled rows of a file, split into those that are learnt from and those that are held out. */
record Examples(
        List<Input> inputs, List<String> classes, List<Example> training, List<Example> heldOut, List<String> notes) {
    @SuppressWarnings("ArrayRecordComponent") // Examples are never compared, and the values stay in this package.
    record Example(double[] values, int answer) {}

    static Examples read(NeuralNetwork.Parameters parameters, RandomGenerator random) {
        Path path = parameters.data();
        List<String> notInputs = Stream.concat(Stream.of(parameters.label()), parameters.ignore().stream())
                .toList();
        Table table = new Table(path, notInputs);
        int label = table.column(parameters.label());
        table.skip(row -> row.cell(label).isEmpty(), "no \"" + parameters.label() + "\"");
        table.skip(row -> row.cell(label).matches("\\?|#?N/A"), "\"" + parameters.label() + "\" is unknown");
        List<Integer> excluded = notInputs.stream().map(table::column).toList();
        List<String> names = IntStream.range(0, table.names().size())
                .filter(column -> !excluded.contains(column) && table.offersNumbers(column))
                .mapToObj(table.names()::get)
                .toList();

        List<double[]> numbers = table.numbers(names, parameters.decimal());
        Map<String, List<double[]>> byClass = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (int i = 0; i < numbers.size(); i++) {
            byClass.computeIfAbsent(table.rows().get(i).cell(label), name -> new ArrayList<>())
                    .add(numbers.get(i));
        }
        if (byClass.size() < 2 || byClass.size() * 2 > numbers.size()) {
            throw new CommandException(path + ": \"" + parameters.label() + "\" has " + byClass.size()
                    + " different values in " + numbers.size()
                    + " rows, but a label needs at least 2 classes and twice as many rows as classes");
        }
        if (names.isEmpty()) {
            throw new CommandException(
                    path + " has no column of numbers to learn from; " + String.join("; ", table.notes()));
        }
        return split(names, byClass, parameters.holdOut(), random, table.notes());
    }

    /** Holds out the same share of each class, but leaves it a row to learn from. */
    private static Examples split(
            List<String> names,
            Map<String, List<double[]>> byClass,
            double share,
            RandomGenerator random,
            List<String> notes) {
        List<Example> training = new ArrayList<>();
        List<Example> heldOut = new ArrayList<>();
        int answer = 0;
        for (List<double[]> rows : byClass.values()) {
            long count = Math.min(rows.size() - 1, Math.max(1, Math.round(rows.size() * share)));
            for (int i = 0; i < rows.size(); i++) {
                Collections.swap(rows, i, random.nextInt(i, rows.size()));
                (i < count ? heldOut : training).add(new Example(rows.get(i), answer));
            }
            answer++;
        }
        List<Input> inputs = IntStream.range(0, names.size())
                .mapToObj(i -> Input.of(names.get(i), training.stream().mapToDouble(example -> example.values()[i])))
                .toList();
        return new Examples(inputs, List.copyOf(byClass.keySet()), training, heldOut, notes);
    }
}
