package dev.graft.evolve.neuro;

import dev.graft.evolve.neuro.csv.DecimalMark;
import dev.graft.evolve.neuro.csv.Table;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A column's name and the values that are not missing, which decide whether and how it feeds the network. */
record Column(String name, List<String> values) {
    private static final Pattern ID_NAME = Pattern.compile("(?i:(.*[ _.-])?(id|key|index|no|nr)\\.?)|.*[a-z](Id|ID)");
    private static final Pattern WHOLE = Pattern.compile("\\d{1,18}");

    /** With fewer values than this, it is no surprise that they all differ or count up. */
    private static final int TELLING = 10;

    static Column of(Table table, int column) {
        return new Column(
                table.names().get(column),
                table.cells(column).stream()
                        .filter(cell -> !Table.isMissing(cell))
                        .toList());
    }

    boolean isMostlyText() {
        return texts().size() * 2 > values.size();
    }

    /**
     * Tells whether the column holds text, or codes of which only some look like numbers: "2", "4" and "5more", or
     * tickets. In any other column, text among the numbers is a mistake that the reader should report.
     */
    boolean isText() {
        List<String> texts = texts();
        boolean fewCodes = texts.size() > 2 && different(values) <= TELLING && texts.size() * 20 >= values.size();
        boolean manyCodes = different(texts) >= TELLING && texts.size() * 10 >= values.size();
        return isMostlyText() || fewCodes || manyCodes;
    }

    /** Returns why the column tells rows apart instead of describing them, if it does. */
    Optional<String> whyIdentifier() {
        if (isText()) {
            long covered = Categories.commonest(values).values().stream()
                    .mapToLong(count -> count)
                    .sum();
            return (different(values) > 2 && different(values) * 2 > values.size()) || covered * 2 < values.size()
                    ? Optional.of("it is an identifier or free text, with " + different(values)
                            + " different values in " + values.size() + " rows")
                    : Optional.empty();
        }
        boolean unique = values.size() >= TELLING
                && values.stream().allMatch(WHOLE.asMatchPredicate())
                && different(values) == values.size();
        return unique && (ID_NAME.matcher(name).matches() || isRowNumber())
                ? Optional.of("it is an identifier, with another whole number in each row")
                : Optional.empty();
    }

    List<String> texts() {
        return values.stream().filter(value -> !DecimalMark.isNumber(value)).toList();
    }

    /** A single letter, such as x or t, names a variable. Rows that were skipped leave a few gaps. */
    private boolean isRowNumber() {
        long steps = IntStream.range(1, values.size())
                .filter(i -> Long.parseLong(values.get(i)) == Long.parseLong(values.get(i - 1)) + 1)
                .count();
        return name.length() > 1 && Long.parseLong(values.get(0)) <= 1 && steps * 10 >= (values.size() - 1) * 9L;
    }

    private static long different(List<String> cells) {
        return cells.stream().map(Categories::of).distinct().count();
    }
}
