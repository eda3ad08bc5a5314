package dev.graft.settings.shape;

import java.math.BigDecimal;

/** An inclusive range, infinite at an end that is open. */
public record Bounds(double min, double max) {
    public static final Bounds NONE = new Bounds(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

    boolean holds(double value) {
        return value >= min && value <= max;
    }

    /** Returns the words that follow "a number", such as " of at least 2". */
    String describe(String unit) {
        if (Double.isInfinite(max)) {
            return Double.isInfinite(min) ? "" : " of at least " + plain(min) + unit;
        }
        return (Double.isInfinite(min) ? " of at most " : " from " + plain(min) + " to ") + plain(max) + unit;
    }

    private static String plain(double bound) {
        return BigDecimal.valueOf(bound).stripTrailingZeros().toPlainString();
    }
}
