package dev.graft.evolve.neuro.csv;

import java.util.List;

/** The trimmed cells of one record, less the empty ones at its end, and the line on which it starts. */
public record Row(long line, List<String> cells) {
    /** Returns a cell, which is empty beyond the row's end. */
    public String cell(int column) {
        return column < cells.size() ? cells.get(column) : "";
    }
}
