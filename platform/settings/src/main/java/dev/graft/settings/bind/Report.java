package dev.graft.settings.bind;

import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Masking;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Flag;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.Setting;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** All that one binding finds besides its record: what is wrong, what is secret, and where each value comes from. */
public final class Report {
    private static final int MOST_PROBLEMS = 100;
    private static final Pattern FIRST_WORD = Pattern.compile("([^\\s:]+)[\\s:].*", Pattern.DOTALL);

    private final List<Problem> problems = new ArrayList<>();
    private final List<Problem> warnings = new ArrayList<>();
    private final Set<String> missing = new LinkedHashSet<>();
    private final Set<String> secretKeys = new HashSet<>();
    private final Set<String> secretValues = new HashSet<>();
    private final List<Setting> settings = new ArrayList<>();

    Report() {}

    /** Returns what is wrong with the values that were given. */
    public List<Problem> problems() {
        return problems.stream()
                .map(problem -> new Problem(problem.origin(), Masking.scrub(problem.message(), secretValues)))
                .distinct()
                .sorted(Comparator.comparing(
                                (Problem problem) -> problem.origin().source())
                        .thenComparingInt(problem -> problem.origin().line()))
                .toList();
    }

    public List<Problem> warnings() {
        return Collections.unmodifiableList(warnings);
    }

    /** Returns the required keys that nothing gives. */
    public Set<String> missing() {
        return Collections.unmodifiableSet(missing);
    }

    /** Returns the keys marked {@code @Secret}, under each of their names. */
    public Set<String> secretKeys() {
        return Collections.unmodifiableSet(secretKeys);
    }

    public Set<String> secretValues() {
        return Collections.unmodifiableSet(secretValues);
    }

    /** Returns each value with its origin, defaults included. */
    public List<Setting> settings() {
        return Collections.unmodifiableList(settings);
    }

    void problem(Origin origin, String message) {
        if (problems.size() < MOST_PROBLEMS) {
            problems.add(new Problem(origin, message));
        }
    }

    void lacks(Place place) {
        missing.add(place.key());
    }

    void unknown(Given given, Collection<String> known) {
        if (problems.size() < MOST_PROBLEMS) {
            int dot = given.key().lastIndexOf('.');
            // A line that lacks its "=" is one bare key, and all after its first word may be a secret.
            boolean bare = given.node() instanceof Flag || given.dotted();
            String shown = bare ? FIRST_WORD.matcher(given.key()).replaceFirst("$1 ...") : given.key();
            problem(
                    given.origin(),
                    "unknown key \"" + shown + "\"" + Keys.hint(given.key().substring(dot + 1), known));
        }
    }

    /** Checks that one layer gives one value, and tells whether it does. */
    boolean checkOnce(List<Given> layer) {
        if (layer.size() < 2) {
            return true;
        }
        Given first = layer.get(0);
        Given second = layer.get(1);
        Origin other = first.origin();
        boolean sameFile =
                other.line() > 0 && other.source().equals(second.origin().source());
        String as = first.key().equals(second.key()) ? "" : " as " + quote(first);
        String where = sameFile ? " on line " + other.line() : other.equals(second.origin()) ? "" : " in " + other;
        problem(second.origin(), quote(second) + " is already given" + as + where + "; keep one");
        return false;
    }

    /** Checks that one layer, which may repeat a list's key, does not use two of its names. */
    void checkOneName(List<Given> layer) {
        layer.stream()
                .filter(given -> !Keys.normal(given.key())
                        .equals(Keys.normal(layer.get(0).key())))
                .findFirst()
                .ifPresent(other -> checkOnce(List.of(layer.get(0), other)));
    }

    void secretKey(String key) {
        secretKeys.add(key);
    }

    /** Tells whether a value is secret, and if so keeps it to scrub from messages. */
    boolean hides(Place place, Given given) {
        if (!place.secret() && !given.has(Node.Mark.SECRET) && !Masking.namedSecret(place.key())) {
            return false;
        }
        given.texts().forEach(secretValues::add);
        return true;
    }

    /** Notes the value at a place, with what it overrides. */
    void explain(Place place, boolean list) {
        Setting setting = null;
        for (List<Given> layer : place.layers()) {
            Given first = layer.get(0);
            List<String> texts = layer.stream()
                    .flatMap(given -> list ? given.split().stream() : Stream.of(given))
                    .flatMap(Given::texts)
                    .toList();
            boolean secret = layer.stream().filter(given -> hides(place, given)).count() > 0;
            if (secret && first.has(Node.Mark.COMMENT_CUT)) {
                warnings.add(Masking.commentCut(first.key(), first.origin()));
            }
            Setting next =
                    new Setting(place.key(), texts, list || texts.size() != 1, first.origin(), secret, List.of());
            setting = setting == null ? next : next.over(setting);
        }
        if (setting != null) {
            settings.add(setting);
        }
    }

    static String quote(Given given) {
        return "\"" + given.key() + "\"";
    }
}
