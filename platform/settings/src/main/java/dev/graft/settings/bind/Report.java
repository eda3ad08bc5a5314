package dev.graft.settings.bind;

import dev.graft.settings.shape.Shape;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Masking;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Flag;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Passwords;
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
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** All that one binding finds besides its record: what is wrong, what is secret, and where each value comes from. */
public final class Report {
    private static final int MOST_PROBLEMS = 100;
    private static final Pattern FIRST_WORD = Pattern.compile("([^\\s:]+)[\\s:].*", Pattern.DOTALL);

    private final List<Problem> problems = new ArrayList<>();
    private final List<Problem> warnings = new ArrayList<>();
    private final Set<String> missing = new LinkedHashSet<>();
    private final Set<String> secretKeys = new HashSet<>();
    private final Set<String> secretValues = new HashSet<>();
    private final List<Problem> waiting = new ArrayList<>();
    private final Set<String> hidden = new HashSet<>();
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

    boolean isSound() {
        return problems.isEmpty();
    }

    public List<Problem> warnings() {
        return Collections.unmodifiableList(warnings);
    }

    /** Returns a remark for each strategy that has parameters but is not chosen. */
    public List<Problem> waiting() {
        return Collections.unmodifiableList(waiting);
    }

    void waits(Given given) {
        waiting.add(new Problem(given.origin(), quote(given) + " is not chosen, so its parameters have no effect"));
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

    /** Tells whether the value at a key is secret, or takes any part from a secret. */
    boolean isSecret(String key) {
        return hidden.contains(key);
    }

    void problem(Origin origin, String message) {
        if (problems.size() < MOST_PROBLEMS) {
            problems.add(new Problem(origin, message));
        }
    }

    void lacks(Place place) {
        missing.add(place.key());
    }

    /** @param isKey tells whether a word is a key here, under any of its names */
    void unknown(Place section, Given given, Collection<String> known, Predicate<String> isKey) {
        if (problems.size() >= MOST_PROBLEMS) {
            return;
        }
        int start = given.key().lastIndexOf('.') + 1;
        String name = given.key().substring(start);
        // A line that lacks its "=" is read as a key, and all after its first word may be a secret.
        Matcher words = FIRST_WORD.matcher(name);
        boolean bare = given.node() instanceof Flag || given.dotted();
        String shown = name;
        if (bare && (section.secret() || Masking.namedSecret(section.key()))) {
            shown = Masking.MASK;
        } else if (words.matches() && (bare || isKey.test(words.group(1)) || Masking.namedSecret(words.group(1)))) {
            shown = words.group(1) + " ...";
        }
        problem(
                given.origin(),
                "unknown key \"" + given.key().substring(0, start) + shown + "\"" + Keys.hint(name, known));
    }

    void warn(Origin origin, String message) {
        if (warnings.size() < MOST_PROBLEMS) {
            warnings.add(new Problem(origin, message));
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
        boolean secret = place.secret()
                || given.has(Node.Mark.SECRET)
                || Masking.namedSecret(place.key())
                || (!given.key().equals(place.key()) && Masking.namedSecret(given.key()));
        if (!given.isEmpty() && !given.isSection()) {
            secretValues.addAll(secret ? List.of(given.text()) : Passwords.in(given.text()));
        }
        return secret;
    }

    void explained(List<Setting> known) {
        settings.addAll(known);
    }

    /** Notes the one value at a place, with what it overrides. */
    void explain(Place place) {
        explain(place, false, layer -> layer);
    }

    /** Notes the list at a place, with the lists that it replaces. */
    void explainList(Place place, Shape item) {
        // Whatever is wrong with the items is reported when they are bound.
        explain(
                place,
                true,
                layer -> Items.of(place.with(layer), item, new Report()).stream()
                        .flatMap(List::stream)
                        .toList());
    }

    private void explain(Place place, boolean list, UnaryOperator<List<Given>> valuesOf) {
        Setting setting = null;
        for (List<Given> layer : place.layers()) {
            Given first = layer.get(0);
            List<Given> values = valuesOf.apply(layer);
            boolean secret = place.secret();
            for (Given value : values) {
                secret |= hides(place, value);
            }
            if (secret && values.stream().anyMatch(value -> value.has(Node.Mark.COMMENT_CUT))) {
                warnings.add(Masking.commentCut(first.key(), first.origin()));
            }
            List<String> texts = values.stream().map(Given::text).toList();
            Setting next =
                    new Setting(place.key(), texts, list || texts.size() != 1, first.origin(), secret, List.of());
            setting = setting == null ? next : next.over(setting);
        }
        if (setting != null) {
            settings.add(setting);
            if (setting.secret()) {
                hidden.add(setting.key());
            }
        }
    }

    /** Quotes a key, but only the first word of a bare one that may be a secret's key and value without their "=". */
    static String quote(Place place, Given given) {
        Matcher words = FIRST_WORD.matcher(given.key());
        boolean cut = given.node() instanceof Flag
                && words.matches()
                && (place.secret() || Masking.namedSecret(words.group(1)));
        return cut ? "\"" + words.group(1) + " ...\"" : quote(given);
    }

    static String quote(Given given) {
        return "\"" + given.key() + "\"";
    }
}
