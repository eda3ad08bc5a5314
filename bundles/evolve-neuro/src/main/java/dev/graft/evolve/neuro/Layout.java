package dev.graft.evolve.neuro;

import dev.graft.evolve.api.Genome;
import java.util.Arrays;

/**
 * Where a network's weights lie among the genes. Each hidden neuron has a bias and a weight for each input; each output
 * then has a bias and a weight for each input and hidden neuron. NaN stands for no connection.
 */
record Layout(int inputs, int hidden, int outputs) {
    static final String KIND = "connections";
    private static final double GREATEST_WEIGHT = 3;

    Genome genome() {
        int length = hidden * (1 + inputs) + outputs * (1 + inputs + hidden);
        return new Genome(KIND, length, -GREATEST_WEIGHT, GREATEST_WEIGHT, true);
    }

    /** Returns each output's response to every row, given each scaled input's value in every row. */
    double[][] respond(double[] weights, double[][] columns) {
        double[][] signals = Arrays.copyOf(columns, inputs + hidden);
        int at = 0;
        for (int i = 0; i < hidden; i++, at += 1 + inputs) {
            double[] sums = sums(weights, at, signals, inputs);
            // Softsign needs only arithmetic, so it is fast and the same on every machine.
            for (int row = 0; row < sums.length; row++) {
                sums[row] /= 1 + Math.abs(sums[row]);
            }
            signals[inputs + i] = sums;
        }
        double[][] responses = new double[outputs][];
        for (int i = 0; i < outputs; i++, at += 1 + signals.length) {
            responses[i] = sums(weights, at, signals, signals.length);
        }
        return responses;
    }

    /** Returns the genes with 0 for each absent connection, as {@link #respond} takes them. */
    static double[] weights(double[] genes) {
        return Arrays.stream(genes).map(gene -> Double.isNaN(gene) ? 0 : gene).toArray();
    }

    /** The rows are the inner loop, which the compiler turns into vector instructions. */
    private static double[] sums(double[] weights, int bias, double[][] signals, int count) {
        double[] sums = new double[signals[0].length];
        Arrays.fill(sums, weights[bias]);
        for (int i = 0; i < count; i++) {
            double weight = weights[bias + 1 + i];
            double[] signal = signals[i];
            if (weight != 0) {
                for (int row = 0; row < sums.length; row++) {
                    sums[row] += weight * signal[row];
                }
            }
        }
        return sums;
    }
}
