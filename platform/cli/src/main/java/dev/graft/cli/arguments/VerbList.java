package dev.graft.cli.arguments;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.graft.settings.tree.Keys;
import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The list of verbs, which the client knows without a server. */
public final class VerbList {
    private final String text;
    private final Map<String, String> verbs = new LinkedHashMap<>();

    public VerbList() throws IOException {
        // Asked through its class, Java would first search all of its own modules.
        try (InputStream in =
                requireNonNull(VerbList.class.getModule().getResourceAsStream("dev/graft/cli/overview.txt"))) {
            text = new String(in.readAllBytes(), UTF_8);
        }
        String verb = "";
        for (String line : text.split("\n", -1)) {
            if (line.startsWith("  ")) {
                int gap = line.indexOf("  ", 2);
                verb = line.startsWith("   ") ? verb : line.substring(2, gap);
                verbs.put(
                        verb,
                        (verbs.getOrDefault(verb, "") + " "
                                        + line.substring(gap).strip())
                                .strip());
            }
        }
    }

    /** Tells whether a word is a verb, or the first of a verb's two. */
    public boolean begins(String word) {
        return !below(word).isEmpty();
    }

    /** Takes the verb from the front of the words. A group such as {@code plugin} is a verb only to ask for help. */
    public String take(List<String> words, boolean help) throws ExitException {
        String first = words.remove(0);
        if (verbs.containsKey(first) || (help && words.isEmpty() && begins(first))) {
            return first;
        }
        if (!begins(first)) {
            List<String> known = verbs.keySet().stream()
                    .map(verb -> verb.replaceFirst(" .*", ""))
                    .distinct()
                    .toList();
            throw new ExitException(
                    ExitException.USAGE,
                    "unknown verb \"" + first + "\"" + Keys.hint(first, known)
                            + "\na plugin's command runs with graft run COMMAND");
        }
        List<String> members = below(first).keySet().stream()
                .map(verb -> verb.substring(first.length() + 1))
                .toList();
        if (words.isEmpty()) {
            throw new ExitException(
                    ExitException.USAGE, "graft " + first + " needs one of " + String.join(", ", members));
        }
        String second = words.remove(0);
        if (!members.contains(second)) {
            throw new ExitException(
                    ExitException.USAGE, "unknown verb \"" + first + " " + second + "\"" + Keys.hint(second, members));
        }
        return first + " " + second;
    }

    public boolean isVerb(String name) {
        return verbs.containsKey(name);
    }

    /** Returns the verbs that begin with the words, each with what it does; all of them for no words. */
    public Map<String, String> below(String words) {
        Map<String, String> found = new LinkedHashMap<>(verbs);
        found.keySet().removeIf(verb -> !words.isEmpty() && !(verb + " ").startsWith(words + " "));
        return found;
    }

    public String describe(String words) {
        return words.isEmpty()
                ? text
                : below(words).entrySet().stream()
                        .map(verb -> "graft %-16s %s\n".formatted(verb.getKey(), verb.getValue()))
                        .collect(joining());
    }
}
