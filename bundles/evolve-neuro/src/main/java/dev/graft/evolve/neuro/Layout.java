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

    /** Returns the outputs for one row of scaled inputs. */
    double[] respond(double[] weights, double[] row) {
        double[] signals = Arrays.copyOf(row, inputs + hidden);
        int at = 0;
        for (int i = 0; i < hidden; i++, at += 1 + inputs) {
            double sum = sum(weights, at, signals, inputs);
            // Softsign needs only arithmetic, so it is fast and the same on every machine.
            signals[inputs + i] = sum / (1 + Math.abs(sum));
        }
        double[] response = new double[outputs];
        for (int i = 0; i < outputs; i++, at += 1 + signals.length) {
            response[i] = sum(weights, at, signals, signals.length);
        }
        return response;
    }

    /** Returns the genes with 0 for each absent connection, as {@link #respond} takes them. */
    static double[] weights(double[] genes) {
        return Arrays.stream(genes).map(gene -> Double.isNaN(gene) ? 0 : gene).toArray();
    }

    private static double sum(double[] weights, int bias, double[] signals, int count) {
        double sum = weights[bias];
        for (int i = 0; i < count; i++) {
            sum += weights[bias + 1 + i] * signals[i];
        }
        return sum;
    }
}
