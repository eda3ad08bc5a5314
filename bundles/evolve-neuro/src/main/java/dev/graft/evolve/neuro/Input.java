package dev.graft.evolve.neuro;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/** A column that feeds the network, with the mean and standard deviation of its training values. */
record Input(String name, double mean, double deviation) {
    static Input of(String name, DoubleStream column) {
        double[] values = column.filter(value -> !Double.isNaN(value)).toArray();
        double mean = Arrays.stream(values).average().orElse(0);
        double variance = Arrays.stream(values)
                .map(value -> (value - mean) * (value - mean))
                .average()
                .orElse(0);
        boolean varies = Arrays.stream(values).anyMatch(value -> value != values[0]);
        return new Input(name, mean, varies ? Math.sqrt(variance) : 0);
    }

    /** Returns a row in standard deviations from the means. A missing value, or a column that never varied, is 0. */
    static double[] scale(List<Input> inputs, double[] row) {
        double[] scaled = new double[row.length];
        for (int i = 0; i < row.length; i++) {
            Input input = inputs.get(i);
            scaled[i] = Double.isNaN(row[i]) || input.deviation == 0 ? 0 : (row[i] - input.mean) / input.deviation;
        }
        return scaled;
    }
}
