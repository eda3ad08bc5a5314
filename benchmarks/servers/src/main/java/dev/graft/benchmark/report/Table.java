package dev.graft.benchmark.report;

import java.util.ArrayList;
import java.util.List;

/** A Markdown table, which is left out while it has no rows. */
public final class Table {
    private final String title;
    private final List<String> columns;
    private final List<String> rows = new ArrayList<>();

    Table(String title, List<String> columns) {
        this.title = title;
        this.columns = columns;
    }

    public void add(List<String> cells) {
        rows.add(line(cells));
    }

    private static String line(List<String> cells) {
        return "| " + String.join(" | ", cells) + " |\n";
    }

    String markdown() {
        return rows.isEmpty()
                ? ""
                : "\n### " + title + "\n\n" + line(columns) + "|---".repeat(columns.size()) + "|\n"
                        + String.join("", rows);
    }
}
