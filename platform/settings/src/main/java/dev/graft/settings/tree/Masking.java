package dev.graft.settings.tree;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;

/** The rules for keeping secrets out of output. */
public final class Masking {
    public static final String MASK = "******";

    private static final List<String> SECRET_ENDINGS = List.of(
            "password",
            "passwords",
            "passwd",
            "passphrase",
            "pwd",
            "secret",
            "secrets",
            "token",
            "credential",
            "credentials",
            "apikey",
            "accesskey",
            "privatekey",
            "secretkey");
    private static final int SHORTEST_SCRUBBED = 4;

    private Masking() {}

    /** Tells whether a key, or a section that it lies in, is named like a password or token. */
    public static boolean namedSecret(String dottedKey) {
        String normal = Keys.normal(dottedKey);
        String undotted = normal.replace(".", "");
        for (String ending : SECRET_ENDINGS) {
            if (undotted.endsWith(ending)) {
                return true;
            }
        }
        return normal.contains("secrets.") || normal.contains("passwords.") || normal.contains("credentials.");
    }

    /** Returns the warning that what looked like a comment may have been the end of a secret. */
    public static Problem commentCut(String key, Origin origin) {
        return new Problem(
                origin,
                "a comment was cut from the secret \"" + key
                        + "\"; if it is part of the value, put the value in quotes");
    }

    /** Masks each of the secrets in running text, but for those too short or common to be told from other words. */
    public static String scrub(String text, Collection<String> secrets) {
        List<String> found = secrets.stream()
                .filter(secret -> secret.length() >= SHORTEST_SCRUBBED && text.contains(secret))
                .filter(secret -> !secret.equalsIgnoreCase("true") && !secret.equalsIgnoreCase("false"))
                .sorted(Comparator.comparingInt(String::length).reversed())
                .toList();
        String scrubbed = text;
        for (String secret : found) {
            scrubbed = scrubbed.replace(secret, MASK);
        }
        return scrubbed;
    }

    /** Returns the form in which a marked key is kept. All configurations of a factory, and all items of a list, share it. */
    public static String id(String pid, String key) {
        return Keys.declared(pid) + "/"
                + Arrays.stream(Keys.normal(key).split("\\.", -1))
                        .filter(part -> !Keys.isIndex(part))
                        .collect(joining("."));
    }

    /** Tells whether a key is named like a secret, or lies at or below one of the marked ones. */
    public static boolean isSecret(Set<String> marked, String pid, String key) {
        String id = id(pid, key);
        for (int end = id.length(); end > 0; end = id.lastIndexOf('.', end - 1)) {
            if (marked.contains(id.substring(0, end))) {
                return true;
            }
        }
        return namedSecret(key);
    }
}
