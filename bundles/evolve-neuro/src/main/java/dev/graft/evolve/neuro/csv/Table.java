package dev.graft.evolve.neuro.csv;

import dev.graft.api.CommandException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A CSV file's header and the rows below it, with notes on what was skipped. */
public final class Table {
    private static final Pattern MISSING = Pattern.compile("(?i)|n/?a|#n/a|nan|null|[-?\u2013\u2014]");
    private static final int LINES_SHOWN = 5;

    private final List<String> notes = new ArrayList<>();
    private final Path path;
    private final char separator;
    private final Row header;
    private List<Row> rows;

    /** Reads a file whose header is the first row with all the needed columns. */
    public Table(Path path, List<String> needed) {
        this.path = path;
        String text = Rows.text(path, notes);
        this.separator = Rows.separator(text);
        List<Row> all = Rows.parse(path, text, separator);
        this.header = header(path, all, needed);
        this.rows = all;
        checkLastQuoteIsClosed(text);
        skip(row -> row.cells().isEmpty(), "blank");
        skip(row -> row.line() < header.line(), "above the header");
        rows = rows.subList(1, rows.size());
        skip(row -> row.cells().equals(header.cells()), "the header again");
        for (Row row : rows) {
            if (row.cells().size() > header.cells().size()) {
                throw fault(
                        row,
                        "there are " + row.cells().size() + " cells, but the header has "
                                + header.cells().size() + "; put quotes around a cell that holds \"" + separator
                                + "\"");
            }
        }
    }

    private static Row header(Path path, List<Row> rows, List<String> needed) {
        Row widest = rows.stream()
                .max(Comparator.comparingInt(row -> row.cells().size()))
                .filter(row -> !row.cells().isEmpty())
                .orElseThrow(() -> new CommandException(path + " is empty"));
        for (Row row : rows) {
            boolean title = row.cells().size() == 1 && widest.cells().size() > 1;
            if (!title && needed.stream().allMatch(name -> indexOf(row, name) >= 0)) {
                return row;
            }
        }
        List<String> absent =
                needed.stream().filter(name -> indexOf(widest, name) < 0).toList();
        throw new CommandException(path + ", line " + widest.line() + ": there is no column \""
                + String.join("\" or \"", absent) + "\" among " + String.join(", ", widest.cells()));
    }

    /** The parser lets an open quote take the rest of the file as one cell, which would lose rows unseen. */
    private void checkLastQuoteIsClosed(String text) {
        Row last = rows.get(rows.size() - 1);
        List<String> lines = text.lines().skip(last.line() - 1).toList();
        if (lines.size() > 1
                && String.join("", lines).chars().filter(c -> c == '"').count() % 2 == 1) {
            throw fault(last, "a quote is opened and never closed");
        }
    }

    private static int indexOf(Row row, String name) {
        return IntStream.range(0, row.cells().size())
                .filter(i -> key(row.cell(i)).equals(key(name)))
                .findFirst()
                .orElse(-1);
    }

    private static String key(String name) {
        return name.strip().toLowerCase(Locale.ROOT).replaceAll("[ _-]", " ");
    }

    /** Tells whether a cell is empty, or says that its value is unknown. */
    public static boolean isMissing(String cell) {
        return MISSING.matcher(cell).matches();
    }

    public List<String> names() {
        return header.cells();
    }

    public List<Row> rows() {
        return rows;
    }

    public List<String> notes() {
        return List.copyOf(notes);
    }

    /** Returns a column's index, or -1. */
    public int column(String name) {
        if (names().stream().filter(other -> key(other).equals(key(name))).count() > 1) {
            throw fault(header, "two columns are named \"" + name + "\"; rename one");
        }
        return indexOf(header, name);
    }

    /** Drops rows, and notes which and why. */
    public void skip(Predicate<Row> unwanted, String reason) {
        note("skipped", rows.stream().filter(unwanted).toList(), reason);
        rows = rows.stream().filter(unwanted.negate()).toList();
    }

    public List<String> cells(int column) {
        return rows.stream().map(row -> row.cell(column)).toList();
    }

    public void note(String note) {
        notes.add(note);
    }

    /** Returns each row's numbers in the named columns, with NaN for a missing one. */
    public List<double[]> numbers(List<String> names, Optional<DecimalMark> given) {
        int[] columns = names.stream().mapToInt(this::column).toArray();
        DecimalMark mark = given.orElseGet(() -> mark(columns));
        for (int column : columns) {
            List<Row> lacking =
                    rows.stream().filter(row -> isMissing(row.cell(column))).toList();
            note("took the training mean on", lacking, "no \"" + header.cell(column) + "\"");
        }
        return rows.stream()
                .map(row -> Arrays.stream(columns)
                        .mapToDouble(column -> number(row, column, mark))
                        .toArray())
                .toList();
    }

    private double number(Row row, int column, DecimalMark mark) {
        String cell = row.cell(column);
        if (isMissing(cell)) {
            return Double.NaN;
        }
        if (!mark.reads(cell)) {
            String style = DecimalMark.isNumber(cell)
                    ? " with a decimal " + mark.name().toLowerCase(Locale.ROOT)
                    : "";
            throw fault(row, "\"" + header.cell(column) + "\" must be a number" + style + ", not \"" + cell + "\"");
        }
        return mark.parse(cell);
    }

    /** Takes the decimal mark from the first number that can be read in only one way. */
    private DecimalMark mark(int[] columns) {
        CommandException doubt = null;
        for (Row row : rows) {
            for (int column : columns) {
                String cell = row.cell(column);
                boolean point = DecimalMark.POINT.reads(cell);
                if (point != DecimalMark.COMMA.reads(cell)) {
                    return point ? DecimalMark.POINT : DecimalMark.COMMA;
                }
                if (doubt == null && point && (cell.contains(",") || (cell.contains(".") && separator == ';'))) {
                    doubt = fault(
                            row, "\"" + cell + "\" may be a fraction or thousands; set \"decimal\" to point or comma");
                }
            }
        }
        if (doubt != null) {
            throw doubt;
        }
        return DecimalMark.POINT;
    }

    /** Notes what was done on some rows, if there are any. */
    public void note(String action, List<Row> affected, String reason) {
        if (!affected.isEmpty()) {
            String lines = affected.stream()
                    .limit(LINES_SHOWN)
                    .map(row -> Long.toString(row.line()))
                    .collect(Collectors.joining(", "));
            String more = affected.size() > LINES_SHOWN ? " and " + (affected.size() - LINES_SHOWN) + " more" : "";
            notes.add(action + (affected.size() == 1 ? " line " : " lines ") + lines + more + ": " + reason);
        }
    }

    private CommandException fault(Row row, String message) {
        return new CommandException(path + ", line " + row.line() + ": " + message);
    }
}
