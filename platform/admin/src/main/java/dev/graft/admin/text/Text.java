package dev.graft.admin.text;

import static java.util.stream.Collectors.joining;

import dev.graft.api.Call;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Lays out a verb's text. Control characters in users' text are written out, so that a row stays one line. */
public final class Text {
    private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");

    private Text() {}

    /** Makes the rows the call's result, and prints them in columns under the heading. */
    public static <R> void table(Call call, List<R> rows, String heading, Function<R, List<?>> cells) {
        call.result(rows);
        List<List<String>> lines = new ArrayList<>(List.of(List.of(heading.split(","))));
        rows.forEach(row -> lines.add(cells.apply(row).stream().map(Text::plain).toList()));
        int[] widths = IntStream.range(0, lines.get(0).size())
                .map(column -> lines.stream()
                        .mapToInt(line -> line.get(column).length())
                        .filter(width -> width <= 60)
                        .max()
                        .orElse(0))
                .toArray();
        for (List<String> line : lines) {
            StringBuilder text = new StringBuilder();
            for (int i = 0; i < widths.length; i++) {
                text.append(line.get(i))
                        .append(" ".repeat(Math.max(0, widths[i] - line.get(i).length()) + 2));
            }
            call.out().println(text.toString().stripTrailing());
        }
    }

    /** Prints the items indented below a heading, if there are any. */
    public static void section(Call call, String heading, Collection<?> items) {
        if (!items.isEmpty()) {
            call.out().println(heading + ":");
            items.forEach(item ->
                    item.toString().lines().forEach(line -> call.out().println("  " + plain(line))));
        }
    }

    public static String plain(Object value) {
        String text = value instanceof Collection<?> items
                ? items.stream().map(Object::toString).collect(joining(", "))
                : value.toString();
        return CONTROL.matcher(text)
                .replaceAll(found ->
                        found.group().equals("\n") ? "\\\\n" : found.group().equals("\t") ? "\\\\t" : "?");
    }
}
