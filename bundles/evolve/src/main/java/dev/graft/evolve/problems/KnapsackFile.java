package dev.graft.evolve.problems;

import dev.graft.api.CommandException;
import dev.graft.settings.encoding.Decoded;
import dev.graft.settings.encoding.EncodingException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a knapsack's items, one a line below a header, and its capacity from a line above the header. */
final class KnapsackFile {
    private static final Pattern CAPACITY = Pattern.compile("(?i)\"?capacity\\b[\\h\":=,;|]*+(.*?)[\\h\",;|]*");
    private static final Pattern NUMBER = Pattern.compile("\\+?(\\d+[.,]?\\d*|[.,]\\d+)([eE][-+]?\\d{1,2})?");
    private static final Pattern SPACE_IN_THOUSANDS = Pattern.compile("(?<=\\d)\\h(?=\\d{3}(?!\\d))");
    private static final Pattern MAYBE_THOUSANDS = Pattern.compile("\\+?[1-9]\\d{0,2}[.,]\\d{3}");

    private final List<String> notes = new ArrayList<>();
    private final Path path;
    private final List<String> lines;
    private final Header header;

    private record Header(int line, char separator, List<String> columns) {}

    KnapsackFile(Path path) {
        this.path = path;
        this.lines = text(path, notes)
                .replace("\uFEFF", "")
                .replace('\u00A0', ' ')
                .lines()
                .map(String::stripTrailing)
                .toList();
        this.header = header(path, lines);
    }

    List<String> notes() {
        return List.copyOf(notes);
    }

    double capacity() {
        for (int line = 1; line < header.line(); line++) {
            Matcher matcher = CAPACITY.matcher(lines.get(line - 1).strip());
            if (matcher.matches()) {
                return number(matcher.group(1), "capacity", line);
            }
        }
        throw new CommandException(path + " gives no capacity; put a line such as \"capacity 50\" above the header,"
                + " or set problem.knapsack.capacity");
    }

    List<Knapsack.Item> items() {
        List<Knapsack.Item> items = new ArrayList<>();
        for (int line = header.line() + 1; line <= lines.size(); line++) {
            String text = lines.get(line - 1);
            List<String> cells = cells(text, header.separator());
            if (!cells.isEmpty() && !isComment(text)) {
                if (cells.size() < header.columns().size()
                        && text.chars().filter(c -> c == '"').count() % 2 == 1) {
                    throw fault(line, "a quote is not closed; keep each item on one line");
                }
                items.add(item(cells, line, items.size() + 1));
            }
        }
        if (items.isEmpty()) {
            throw fault(header.line(), "no items follow the header");
        }
        return items;
    }

    private Knapsack.Item item(List<String> cells, int line, int position) {
        if (cells.size() > header.columns().size()) {
            throw fault(
                    line,
                    "there are " + cells.size() + " cells, but the header has "
                            + header.columns().size() + "; put quotes around a cell that holds the separator");
        }
        String name = cell(cells, header.columns().contains("name") ? "name" : "item");
        if (name.matches("(?i)totals?|sum")) {
            throw fault(line, "\"" + name + "\" looks like a sum of the items; remove the line, or rename the item");
        }
        return new Knapsack.Item(
                line,
                name.isEmpty() ? "item " + position : name,
                number(cell(cells, "weight"), "weight", line),
                number(cell(cells, "value"), "value", line));
    }

    private String cell(List<String> cells, String column) {
        int index = header.columns().indexOf(column);
        return index >= 0 && index < cells.size() ? cells.get(index) : "";
    }

    private double number(String cell, String what, int line) {
        String text = SPACE_IN_THOUSANDS.matcher(cell).replaceAll("");
        if (!NUMBER.matcher(text).matches()) {
            throw fault(line, "the " + what + " must be a plain number of at least 0, not \"" + cell + "\"");
        }
        // Spreadsheets that write 1.000 for a thousand separate their cells with semicolons.
        if (MAYBE_THOUSANDS.matcher(text).matches() && (text.contains(",") || header.separator() == ';')) {
            throw fault(
                    line,
                    "the " + what + " \"" + text + "\" is ambiguous; write " + text.replaceAll("[.,]", "")
                            + " for thousands, or " + text + "0 for a fraction");
        }
        return Double.parseDouble(text.replace(',', '.'));
    }

    private CommandException fault(int line, String message) {
        return new CommandException(path + ", line " + line + ": " + message);
    }

    private static Header header(Path path, List<String> lines) {
        for (int line = 1; line <= lines.size(); line++) {
            String text = lines.get(line - 1).toLowerCase(Locale.ROOT);
            for (char separator : "\t;,| ".toCharArray()) {
                List<String> columns = cells(text, separator);
                if (!isComment(text) && columns.containsAll(List.of("weight", "value"))) {
                    return new Header(line, separator, columns);
                }
            }
        }
        throw new CommandException(path + " has no header; above the items, write one such as \"name,weight,value\"");
    }

    private static boolean isComment(String line) {
        return line.strip().matches("#+( .*)?");
    }

    /** Splits a line outside quotes, and drops the empty cells at its end. */
    private static List<String> cells(String line, char separator) {
        List<String> cells = new ArrayList<>();
        StringBuilder cell = new StringBuilder();
        boolean quoted = false;
        for (int i = 0; i < line.length(); i++) {
            char c = line.charAt(i);
            if (quoted && line.startsWith("\"\"", i)) {
                cell.append(line.charAt(++i));
            } else if (c == '"' && (quoted || cell.toString().isBlank())) {
                quoted = !quoted;
            } else if (quoted || c != separator) {
                cell.append(c);
            } else if (separator != ' ' || !cell.isEmpty()) {
                cells.add(cell.toString().strip());
                cell.setLength(0);
            }
        }
        cells.add(cell.toString().strip());
        while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
            cells.remove(cells.size() - 1);
        }
        return cells;
    }

    private static String text(Path path, List<String> notes) {
        try {
            Decoded decoded = Decoded.of(Files.readAllBytes(path));
            if (decoded.notUtf8().isPresent()) {
                notes.add("read " + path + " as Windows-1252, since it is not UTF-8");
            }
            return decoded.text();
        } catch (EncodingException e) {
            String line = e.line().isPresent() ? ", line " + e.line().getAsInt() : "";
            throw new CommandException(path + line + ": " + e.getMessage(), e);
        } catch (NoSuchFileException e) {
            throw new CommandException(path + " does not exist", e);
        } catch (IOException e) {
            throw new CommandException(path + " cannot be read: " + e.getMessage(), e);
        }
    }
}
