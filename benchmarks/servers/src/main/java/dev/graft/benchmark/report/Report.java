package dev.graft.benchmark.report;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;

/** What a run has found. It tells standard error of each figure as it comes. */
public final class Report {
    private final Table bounds =
            new Table("Under change, at scale and idle", List.of("Measure", "Figure", "Against", "Ratio", "Target", "Met"));
    private final Table calls = new Table("Failed calls", List.of("Server", "During", "Calls", "Failed", "Target", "Met"));
    private final List<Table> tables = new ArrayList<>(List.of(bounds));
    private final List<String> failures = new ArrayList<>();
    private final Comparison comparison = new Comparison();
    private boolean missed;

    public void compare(Comparison.Row row, Contender contender, double figure) {
        System.err.println(contender.title() + ": " + row.title + ": " + row.unit.of(figure));
        comparison.put(row, contender, figure);
    }

    public void figure(String measure, Unit unit, double figure, Target target) {
        System.err.println(measure + ": " + unit.of(figure));
        bounds.add(List.of(measure, unit.of(figure), "", "", target.text(), judge(target, OptionalDouble.of(figure))));
    }

    public void ratio(String measure, Unit unit, double figure, double base, Target target) {
        System.err.println(measure + ": " + unit.of(figure) + " against " + unit.of(base));
        OptionalDouble ratio = OptionalDouble.of(figure / base);
        bounds.add(List.of(measure, unit.of(figure), unit.of(base), text(ratio), target.text(), judge(target, ratio)));
    }

    public void calls(Contender contender, String during, long made, long failed) {
        Target target = contender == Contender.GRAFT ? Target.ZERO : Target.NONE;
        String met = judge(target, OptionalDouble.of(made == 0 ? Double.NaN : failed));
        calls.add(List.of(contender.title(), during, Unit.COUNT.of(made), Unit.COUNT.of(failed), target.text(), met));
    }

    public Table table(String title, String... columns) {
        Table table = new Table(title, List.of(columns));
        tables.add(table);
        return table;
    }

    /** Notes that a measure could not be taken. */
    public void failure(String measure, Exception cause) {
        cause.printStackTrace();
        failures.add("\n**Not measured:** " + measure + ": " + cause + "\n");
    }

    public boolean hasFailures() {
        return !failures.isEmpty();
    }

    /** @param figure is empty if the run left out a server that it takes */
    String judge(Target target, OptionalDouble figure) {
        if (target.equals(Target.NONE)) {
            return "";
        }
        if (figure.isEmpty()) {
            return "not judged";
        }
        boolean met = Double.isFinite(figure.getAsDouble()) && target.test().test(figure.getAsDouble());
        missed |= !met;
        return met ? "yes" : "**no**";
    }

    static String text(OptionalDouble ratio) {
        return ratio.isEmpty() ? "" : String.format(Locale.ROOT, "%.3f", ratio.getAsDouble());
    }

    /** Prints the tables, and tells whether every measure was taken and no target missed. */
    public boolean print() {
        System.out.print(comparison.table(this).markdown()
                + tables.stream().map(Table::markdown).collect(joining())
                + calls.markdown()
                + String.join("", failures));
        return !missed && !hasFailures();
    }
}
