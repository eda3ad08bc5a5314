package dev.graft.settings.tree;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** How names are spelled, matched and guessed. */
public final class Keys {
    private static final Pattern WORD_BREAK =
            Pattern.compile("(?<=[\\p{Ll}\\d])(?=\\p{Lu})|(?<=\\p{Lu})(?=\\p{Lu}\\p{Ll})|[_ ]");
    private static final int MOST_LISTED = 12;

    private Keys() {}

    /** Returns the form in which keys are compared: letter case, {@code -}, {@code _} and spaces do not matter. */
    public static String normal(String key) {
        StringBuilder normal = new StringBuilder(key.length());
        for (int i = 0; i < key.length(); i++) {
            char c = key.charAt(i);
            if (c != '-' && c != '_' && c != ' ') {
                normal.append(Character.toLowerCase(c));
            }
        }
        return normal.toString();
    }

    /** Returns {@code mutation-rate} for {@code mutationRate} or {@code MUTATION_RATE}. */
    public static String of(String javaName) {
        return WORD_BREAK.matcher(javaName).replaceAll("-").toLowerCase(Locale.ROOT);
    }

    public static String join(String parent, String key) {
        return parent.isEmpty() ? key : parent + "." + key;
    }

    /** Tells whether a part of a dotted key numbers an item of a list. */
    public static boolean isIndex(String part) {
        return !part.isEmpty() && part.length() < 10 && part.chars().allMatch(c -> c >= '0' && c <= '9');
    }

    /** Returns the end of a message about an unknown name: the nearest known one, or else a few to choose from. */
    public static String hint(String unknown, Collection<String> known) {
        String word = normal(unknown);
        Optional<String> nearest = known.stream()
                .filter(name -> Math.abs(name.length() - word.length()) < 20)
                .min(Comparator.comparingInt(name -> distance(word, normal(name))));
        if (nearest.isEmpty()) {
            return "";
        }
        boolean close = distance(word, normal(nearest.get())) <= Math.max(2, word.length() / 3);
        return close || known.size() > MOST_LISTED
                ? "; did you mean \"" + nearest.get() + "\"?"
                : "; choose from " + String.join(", ", known);
    }

    private static int distance(String a, String b) {
        int[] row = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 1; i <= a.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.length(); j++) {
                int replace = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[b.length()];
    }

    /** Returns the PID by which plugins know a configuration: its factory's if it has one, and without its target. */
    public static String declared(String pid) {
        for (int i = 0; i < pid.length(); i++) {
            if (pid.charAt(i) == '~' || pid.charAt(i) == '|') {
                return pid.substring(0, i);
            }
        }
        return pid;
    }
}
