package dev.graft.benchmark;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** What the rounds of one measure gave on one server. */
final class Samples {
    private final List<Double> sorted = new ArrayList<>();

    void add(double figure) {
        sorted.add(figure);
        Collections.sort(sorted);
    }

    double median() {
        return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
    }

    double most() {
        return sorted.get(sorted.size() - 1);
    }

    /** Rounds to three significant digits. */
    static String format(double figure) {
        BigDecimal rounded = new BigDecimal(figure, new MathContext(3)).stripTrailingZeros();
        return String.format(Locale.ROOT, "%,." + Math.max(0, rounded.scale()) + "f", rounded);
    }

    @Override
    public String toString() {
        double least = sorted.get(0);
        return format(median()) + (least == most() ? "" : " (" + format(least) + "–" + format(most()) + ")");
    }
}
