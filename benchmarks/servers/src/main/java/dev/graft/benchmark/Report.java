package dev.graft.benchmark;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.graft.benchmark.Row.Table;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What a run has found. It tells standard error of each figure as it comes. */
final class Report {
    private final Map<Row, Map<String, Samples>> rows = new EnumMap<>(Row.class);

    void add(Row row, String column, double figure) {
        System.err.println(column + ": " + row.title + ": " + Samples.format(figure));
        rows.computeIfAbsent(row, any -> new LinkedHashMap<>())
                .computeIfAbsent(column, any -> new Samples())
                .add(figure);
    }

    double median(Row row, String column) {
        return requireNonNull(cells(row).get(column)).median();
    }

    boolean missesNothing() {
        return rows.keySet().stream()
                .allMatch(row -> judged(row).map(row.target.test()::test).orElse(true));
    }

    String markdown() {
        return Stream.of(Table.values()).map(this::table).collect(joining());
    }

    private String table(Table table) {
        List<Row> lines =
                rows.keySet().stream().filter(row -> row.table == table).toList();
        if (lines.isEmpty()) {
            return "";
        }
        List<String> columns = lines.stream()
                .map(row -> cells(row).keySet())
                .sorted(Comparator.comparing(names -> -names.size()))
                .flatMap(Set::stream)
                .distinct()
                .toList();
        boolean judged = table != Table.DISPATCH;
        StringBuilder text =
                new StringBuilder("\n### " + table.title + "\n\n| Measure | " + String.join(" | ", columns));
        text.append(judged ? " | Target | Result |\n" : " |\n")
                .append("|---".repeat(columns.size() + (judged ? 3 : 1)))
                .append("|\n");
        for (Row row : lines) {
            text.append("| ").append(row.title).append(" | ");
            text.append(columns.stream().map(column -> cell(row, column)).collect(joining(" | ")));
            text.append(judged ? " | " + row.target.text() + " | " + verdict(row) + " |\n" : " |\n");
        }
        return text + wins(lines);
    }

    private Map<String, Samples> cells(Row row) {
        return rows.getOrDefault(row, Map.of());
    }

    private String cell(Row row, String column) {
        Samples samples = cells(row).get(column);
        return samples == null ? "" : samples.toString();
    }

    private String verdict(Row row) {
        return judged(row)
                .map(figure -> Samples.format(figure) + (row.target.test().test(figure) ? ", met" : ", **missed**"))
                .orElse("");
    }

    /** Is empty if the row has no target, or the run left out a server that it takes. */
    private Optional<Double> judged(Row row) {
        List<String> columns = row.target.columns();
        return columns.isEmpty() || !cells(row).keySet().containsAll(columns)
                ? Optional.empty()
                : Optional.of(row.target
                        .figure()
                        .applyAsDouble(columns.stream().map(cells(row)::get).toList()));
    }

    private String wins(List<Row> lines) {
        StringBuilder wins = new StringBuilder();
        for (Row row :
                lines.stream().filter(row -> cells(row).containsKey("Graft")).toList()) {
            int sign = row == Row.HTTP ? -1 : 1;
            String better = cells(row).keySet().stream()
                    .filter(column -> !column.equals("One sync"))
                    .filter(column -> sign * median(row, column) < sign * median(row, "Graft"))
                    .collect(joining("; "));
            wins.append(better.isEmpty() ? "" : "- " + row.title + ": " + better + "\n");
        }
        return wins.isEmpty() ? "" : "\nWhere a peer wins:\n\n" + wins;
    }
}
