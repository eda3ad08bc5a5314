package dev.graft.evolve.operators;

import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Draws indexes with chances in proportion to their weights, or evenly if all are zero. */
final class Wheel {
    private Wheel() {}

    static int[] spin(double[] weights, int count, RandomGenerator random) {
        double[] ends = weights.clone();
        for (int i = 1; i < ends.length; i++) {
            ends[i] += ends[i - 1];
        }
        double total = ends[ends.length - 1];
        int[] drawn = new int[count];
        Arrays.setAll(drawn, i -> total > 0 ? firstAbove(ends, random.nextDouble(total)) : random.nextInt(ends.length));
        return drawn;
    }

    private static int firstAbove(double[] ends, double point) {
        int low = 0;
        int high = ends.length - 1;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (ends[middle] > point) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }
}
