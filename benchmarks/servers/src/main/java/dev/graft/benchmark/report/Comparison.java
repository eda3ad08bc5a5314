package dev.graft.benchmark.report;

import static dev.graft.benchmark.report.Contender.GRAFT;
import static dev.graft.benchmark.report.Contender.JETTY;
import static dev.graft.benchmark.report.Contender.KARAF;
import static dev.graft.benchmark.report.Unit.MEGABYTES;
import static dev.graft.benchmark.report.Unit.MILLISECONDS;
import static dev.graft.benchmark.report.Unit.PERCENT;
import static dev.graft.benchmark.report.Unit.PER_SECOND;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** The servers side by side, and what Graft must reach. */
public final class Comparison {
    public static final Target IDLE_CPU = new Target("< 0.5%", percent -> percent < 0.5);

    @SuppressWarnings("ImmutableEnumChecker") // A target's test is a pure function.
    public enum Row {
        START("Restart until configured and callable", MILLISECONDS, KARAF, Target.atMost("1/3 of Karaf", 1 / 3.0)),
        MEMORY("Resident memory when idle", MEGABYTES, KARAF, Target.atMost("0.6 of Karaf", 0.6)),
        IDLE("Share of a core when idle", PERCENT, null, IDLE_CPU),
        EDIT("Settings file, until delivered", MILLISECONDS, KARAF, Target.atMost("1/8 of Karaf", 1 / 8.0)),
        SWAP("Jar, until it answers", MILLISECONDS, KARAF, Target.atMost("1/5 of Karaf", 1 / 5.0)),
        GAP("No service during a swap", MILLISECONDS, null, Target.ZERO),
        CLI("One call from the command line", MILLISECONDS, KARAF, Target.atMost("1/6 of Karaf", 1 / 6.0)),
        HTTP("`hello` over HTTP, 16 connections", PER_SECOND, JETTY, Target.atLeast("0.7 of Jetty", 0.7)),
        P99("Its 99th percentile", MILLISECONDS, JETTY, Target.NONE);

        final String title;
        final Unit unit;
        private final @Nullable Contender base;
        private final Target target;

        Row(String title, Unit unit, @Nullable Contender base, Target target) {
            this.title = title;
            this.unit = unit;
            this.base = base;
            this.target = target;
        }
    }

    private final Map<Row, Map<Contender, Double>> figures = new EnumMap<>(Row.class);

    void put(Row row, Contender contender, double figure) {
        figures.computeIfAbsent(row, any -> new EnumMap<>(Contender.class)).put(contender, figure);
    }

    Table table(Report report) {
        List<Contender> contenders = figures.values().stream()
                .flatMap(row -> row.keySet().stream())
                .distinct()
                .sorted()
                .toList();
        List<String> columns = new ArrayList<>(List.of("Measure"));
        contenders.forEach(contender -> columns.add(contender.title()));
        columns.addAll(List.of("Ratio", "Target", "Met"));
        Table table = new Table("Side by side", columns);
        figures.forEach((row, of) -> {
            List<String> cells = new ArrayList<>(List.of(row.title));
            contenders.forEach(one -> cells.add(of.containsKey(one) ? row.unit.of(of.get(one)) : ""));
            Double own = of.get(GRAFT);
            Double base = row.base == null ? Double.valueOf(1) : of.get(row.base);
            OptionalDouble judged = own == null || base == null ? OptionalDouble.empty() : OptionalDouble.of(own / base);
            cells.addAll(List.of(
                    row.base == null ? "" : Report.text(judged), row.target.text(), report.judge(row.target, judged)));
            table.add(cells);
        });
        return table;
    }
}
