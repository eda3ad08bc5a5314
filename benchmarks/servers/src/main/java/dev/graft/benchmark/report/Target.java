package dev.graft.benchmark.report;

import java.util.function.DoublePredicate;

/** What a figure or a ratio must reach. */
public record Target(String text, DoublePredicate test) {
    /** For a figure that is only reported. */
    public static final Target NONE = new Target("", figure -> true);

    public static final Target ZERO = new Target("0", figure -> figure == 0);

    public static Target atMost(String text, double most) {
        return new Target("≤ " + text, figure -> figure <= most);
    }

    public static Target atLeast(String text, double least) {
        return new Target("≥ " + text, figure -> figure >= least);
    }
}
