package dev.graft.benchmark;

import java.util.List;
import java.util.function.DoublePredicate;
import java.util.function.ToDoubleFunction;

/**
 * What a row must reach.
 *
 * @param columns those that it takes to judge
 * @param figure works out what is judged, from those columns
 */
record Target(String text, List<String> columns, ToDoubleFunction<List<Samples>> figure, DoublePredicate test) {
    static final Target NONE = new Target("", List.of(), of -> 0, figure -> true);

    static Target ratio(String column, String base, double most) {
        String text = column + " ÷ " + base + " ≤ " + Samples.format(most);
        return new Target(text, List.of(column, base), Target::quotient, ratio -> ratio <= most);
    }

    static Target share(String column, String base, double least) {
        String text = column + " ÷ " + base + " ≥ " + Samples.format(least);
        return new Target(text, List.of(column, base), Target::quotient, ratio -> ratio >= least);
    }

    static Target below(String column, double limit) {
        return new Target("< " + limit, List.of(column), of -> of.get(0).median(), figure -> figure < limit);
    }

    /** Judges the worst round, since a median would hide a rare fault. */
    static Target zero(String... columns) {
        return new Target(
                "0 in every round",
                List.of(columns),
                of -> of.stream().mapToDouble(Samples::most).max().orElseThrow(),
                most -> most == 0);
    }

    private static double quotient(List<Samples> of) {
        return of.get(0).median() / of.get(1).median();
    }
}
