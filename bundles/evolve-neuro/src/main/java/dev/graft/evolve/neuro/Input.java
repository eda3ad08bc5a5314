package dev.graft.evolve.neuro;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;

/**
 * What feeds the network: a column's number, or 1 where the column holds one category and 0 elsewhere. The mean and the
 * deviation, by which it is scaled, come from the training rows.
 */
record Input(String column, Optional<String> category, double mean, double deviation) {
    static Input ofNumbers(String column, DoubleStream numbers) {
        double[] values = numbers.filter(value -> !Double.isNaN(value)).toArray();
        double mean = Arrays.stream(values).average().orElse(0);
        double variance = Arrays.stream(values)
                .map(value -> (value - mean) * (value - mean))
                .average()
                .orElse(0);
        boolean varies = Arrays.stream(values).anyMatch(value -> value != values[0]);
        return new Input(column, Optional.empty(), mean, varies ? Math.sqrt(variance) : 0);
    }

    /** A category is only centred: to divide by its deviation would make the rarest the loudest. */
    static Input ofCategory(String column, String category, double share) {
        return new Input(column, Optional.of(category), share, 1);
    }

    String name() {
        return column + category.map(name -> "=" + name).orElse("");
    }

    /** Returns each input's values in deviations from its mean. A missing value, or one that never varied, is 0. */
    static double[][] scale(List<Input> inputs, List<double[]> rows) {
        double[][] columns = new double[inputs.size()][rows.size()];
        for (int i = 0; i < columns.length; i++) {
            Input input = inputs.get(i);
            for (int row = 0; row < rows.size(); row++) {
                double value = rows.get(row)[i];
                columns[i][row] =
                        Double.isNaN(value) || input.deviation == 0 ? 0 : (value - input.mean) / input.deviation;
            }
        }
        return columns;
    }
}
