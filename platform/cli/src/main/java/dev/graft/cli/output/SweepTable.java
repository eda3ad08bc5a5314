package dev.graft.cli.output;

import static java.util.stream.Collectors.joining;

import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A sweep's runs as rows: the swept values, and then the numbers, texts and truths at the top of each result. */
final class SweepTable {
    private static final int WIDEST = 40;

    private final Set<String> columns = new LinkedHashSet<>();
    private final List<Map<String, String>> rows = new ArrayList<>();

    SweepTable(List<JsonObject> runs) {
        for (JsonObject run : runs) {
            Map<String, String> row = new LinkedHashMap<>();
            run.object("values").members().forEach((key, value) -> row.put(key, String.valueOf(value)));
            Object result = run.members().get("result");
            if (result instanceof Map<?, ?> members) {
                members.forEach((key, value) -> {
                    if (value != null && !(value instanceof Map || value instanceof List)) {
                        row.putIfAbsent(key.toString(), value.toString());
                    }
                });
            } else if (result != null) {
                row.put("result", result instanceof String text ? text : Json.write(result));
            } else if (!run.text("output").isEmpty()) {
                row.put("output", run.text("output").stripTrailing());
            }
            columns.addAll(row.keySet());
            row.put("error", run.text("error"));
            rows.add(row);
        }
        if (failures() > 0) {
            columns.add("error");
        }
    }

    long failures() {
        return rows.stream()
                .filter(row -> !row.getOrDefault("error", "").isEmpty())
                .count();
    }

    String text() {
        List<List<String>> lines = lines(cell -> cell.replaceAll("\\p{Cc}+", " "));
        int[] widths = IntStream.range(0, columns.size())
                .map(column -> Math.min(
                        WIDEST,
                        lines.stream()
                                .mapToInt(line -> line.get(column).length())
                                .max()
                                .orElse(0)))
                .toArray();
        return lines.stream()
                .map(line -> IntStream.range(0, widths.length)
                        .mapToObj(column -> fit(line.get(column), widths[column], column == widths.length - 1))
                        .collect(joining("  "))
                        .stripTrailing())
                .collect(joining("\n", "", "\n"));
    }

    private static String fit(String cell, int width, boolean last) {
        if (cell.length() <= width) {
            return cell + " ".repeat(width - cell.length());
        }
        return last ? cell : cell.substring(0, width - 3) + "...";
    }

    String csv() {
        return lines(SweepTable::quote).stream()
                .map(line -> String.join(",", line))
                .collect(joining("\n", "", "\n"));
    }

    private static String quote(String cell) {
        // A spreadsheet would run text that begins like a formula.
        String text =
                cell.matches("(?s)[=+@\\t\\r-].*") && !cell.matches("[+-][\\d.]+([eE][+-]?\\d+)?") ? "'" + cell : cell;
        return text.matches("(?s).*[,;\"\\n\\r].*") ? '"' + text.replace("\"", "\"\"") + '"' : text;
    }

    private List<List<String>> lines(UnaryOperator<String> style) {
        return Stream.concat(
                        Stream.of(columns.stream()),
                        rows.stream().map(row -> columns.stream().map(column -> row.getOrDefault(column, ""))))
                .map(cells -> cells.map(style).toList())
                .toList();
    }
}
