package dev.graft.evolve.neuro.csv;

import java.util.regex.Pattern;

/** A way to write numbers: its decimal mark, with the other mark, a space or an apostrophe between thousands. */
public enum DecimalMark {
    POINT('.', ','),
    COMMA(',', '.');

    private static final String NUMBER =
            "[-+\u2212]?((\\d+|[1-9]\\d{0,2}([G '\u2019]\\d{3})+)([D]\\d*)?|[D]\\d+)([eE][-+]?\\d{1,2})?";

    private final char decimal;
    private final String grouping;
    private final Pattern pattern;

    DecimalMark(char decimal, char group) {
        this.decimal = decimal;
        this.grouping = group + " '\u2019";
        this.pattern = Pattern.compile(NUMBER.replace('G', group).replace('D', decimal));
    }

    public static boolean isNumber(String cell) {
        return POINT.reads(cell) || COMMA.reads(cell);
    }

    boolean reads(String cell) {
        return pattern.matcher(cell).matches();
    }

    double parse(String cell) {
        StringBuilder plain = new StringBuilder();
        cell.chars().filter(c -> grouping.indexOf(c) < 0).forEach(plain::appendCodePoint);
        return Double.parseDouble(plain.toString().replace(decimal, '.').replace('\u2212', '-'));
    }
}
