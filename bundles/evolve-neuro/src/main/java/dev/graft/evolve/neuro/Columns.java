package dev.graft.evolve.neuro;

import dev.graft.evolve.neuro.csv.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The names of the columns to learn from. */
record Columns(List<String> numbers, List<String> categories) {
    /** Chooses among a table's columns, and notes each that it skips. */
    static Columns choose(Table table, List<String> excluded, List<String> kept, TextColumns text) {
        List<Integer> excludedAt = excluded.stream().map(table::column).toList();
        List<Integer> keptAt = kept.stream().map(table::column).toList();
        Columns chosen = new Columns(new ArrayList<>(), new ArrayList<>());
        for (int i = 0; i < table.names().size(); i++) {
            if (excludedAt.contains(i)) {
                continue;
            }
            Column column = Column.of(table, i);
            Optional<String> reason = whySkipped(column, keptAt.contains(i), text);
            if (column.name().isEmpty()) {
                table.note("skipped column " + (i + 1) + ": it has no name");
            } else if (reason.isPresent()) {
                table.note("skipped the column \"" + column.name() + "\": " + reason.get());
            } else {
                (text == TextColumns.ENCODE && column.isText() ? chosen.categories : chosen.numbers).add(column.name());
            }
        }
        return chosen;
    }

    private static Optional<String> whySkipped(Column column, boolean kept, TextColumns text) {
        if (column.values().isEmpty()) {
            return Optional.of("it is empty");
        }
        if (text == TextColumns.ENCODE) {
            return kept ? Optional.empty() : column.whyIdentifier();
        }
        return column.isMostlyText()
                ? Optional.of(
                        "it holds text, such as \"" + column.texts().get(0) + "\", and text-columns is not encode")
                : Optional.empty();
    }
}
