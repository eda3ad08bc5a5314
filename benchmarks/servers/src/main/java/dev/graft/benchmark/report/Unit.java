package dev.graft.benchmark.report;

import java.util.Locale;

/** What a figure counts. */
public enum Unit {
    NANOSECONDS(" ns"),
    MILLISECONDS(" ms"),
    BYTES(" B"),
    MEGABYTES(" MB"),
    PERCENT("%"),
    PER_SECOND("/s"),
    COUNT("");

    private final String suffix;

    Unit(String suffix) {
        this.suffix = suffix;
    }

    public String of(double figure) {
        double size = Math.abs(figure);
        int decimals = this == COUNT || size == 0 || size >= 100 ? 0 : size >= 10 ? 1 : size >= 0.1 ? 2 : 3;
        return String.format(Locale.ROOT, "%,." + decimals + "f", figure) + suffix;
    }
}
