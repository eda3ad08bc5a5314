package dev.graft.evolve.neuro;

import java.util.List;

/** A finished classifier: all that is needed to label a row of another file. */
@SuppressWarnings("ArrayRecordComponent") // Networks are never compared, and the weights stay in this package.
record Network(String label, List<Input> inputs, List<String> classes, int hidden, double[] weights) {
    Layout layout() {
        return new Layout(inputs.size(), hidden, classes.size());
    }

    String classify(double[] row) {
        double[][] response = layout().respond(weights, Input.scale(inputs, List.of(row)));
        int strongest = 0;
        for (int i = 1; i < response.length; i++) {
            if (response[i][0] > response[strongest][0]) {
                strongest = i;
            }
        }
        return classes.get(strongest);
    }
}
