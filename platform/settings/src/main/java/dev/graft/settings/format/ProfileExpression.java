package dev.graft.settings.format;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Spring's conditions on profiles: names, {@code !}, {@code &}, {@code |} and brackets. */
final class ProfileExpression {
    private static final Pattern TOKEN = Pattern.compile("[()&|!]|[^()&|!\\s]+");
    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{N}_.+-]*");
    private static final int LONGEST = 1000;

    private final Deque<String> tokens;
    private final Set<String> names;

    private ProfileExpression(String text, Set<String> names) {
        this.tokens =
                TOKEN.matcher(text).results().map(MatchResult::group).collect(Collectors.toCollection(ArrayDeque::new));
        this.names = names;
    }

    /**
     * @param names takes the profiles that it names
     * @throws IllegalArgumentException in words for the operator
     */
    static Predicate<Set<String>> parse(String text, Set<String> names) {
        if (text.length() > LONGEST) {
            throw new IllegalArgumentException("it is longer than " + LONGEST + " characters");
        }
        ProfileExpression parser = new ProfileExpression(text, names);
        Predicate<Set<String>> condition = parser.terms();
        parser.expect("");
        return condition;
    }

    private Predicate<Set<String>> terms() {
        Predicate<Set<String>> condition = term();
        String operator = peek();
        while (peek().matches("[&|]")) {
            if (!tokens.remove().equals(operator)) {
                throw new IllegalArgumentException("it mixes & and | without brackets");
            }
            condition = operator.equals("&") ? condition.and(term()) : condition.or(term());
        }
        return condition;
    }

    private Predicate<Set<String>> term() {
        String token = requireNonNullElse(tokens.poll(), "");
        if (token.equals("!")) {
            return term().negate();
        } else if (token.equals("(")) {
            Predicate<Set<String>> inner = terms();
            expect(")");
            return inner;
        } else if (!NAME.matcher(token).matches()) {
            throw new IllegalArgumentException("it needs the plain name of a profile");
        }
        names.add(token);
        return active -> active.contains(token);
    }

    private String peek() {
        return requireNonNullElse(tokens.peek(), "");
    }

    private void expect(String token) {
        if (!requireNonNullElse(tokens.poll(), "").equals(token)) {
            throw new IllegalArgumentException(
                    "its brackets do not match, or two names have no &, | or comma between them");
        }
    }
}
