package dev.graft.cli.client;

import static java.util.Objects.requireNonNullElse;

import java.util.StringJoiner;

/**
 * The user's languages as an HTTP header, by the rules of gettext. Java's default locale would not do: it is English
 * wherever the user's locale is not installed, and knows nothing of {@code LANGUAGE}.
 */
final class AcceptLanguage {
    private AcceptLanguage() {}

    /** {@code bin/graft} passes the locale on as a property, since it may have to change {@code LC_ALL}. */
    static String ofEnvironment() {
        return of(System.getProperty("graft.locale", ""), requireNonNullElse(System.getenv("LANGUAGE"), ""));
    }

    /**
     * @param locale the first of {@code LC_ALL}, {@code LC_MESSAGES} and {@code LANG} that is not empty
     * @param priorities the value of {@code LANGUAGE}
     */
    static String of(String locale, String priorities) {
        if (locale.isEmpty() || isUntranslated(locale)) {
            return "*";
        }
        StringJoiner tags = new StringJoiner(", ").setEmptyValue("*");
        for (String name : (priorities.isEmpty() ? locale : priorities).split(":", -1)) {
            if (isUntranslated(name)) {
                break;
            }
            String tag = withoutEncoding(name).replace('_', '-');
            if (isTag(tag)) {
                String script = name.endsWith("@latin") ? "-Latn" : name.endsWith("@cyrillic") ? "-Cyrl" : "";
                int end = tag.indexOf('-') < 0 ? tag.length() : tag.indexOf('-');
                tags.add(new StringBuilder(tag).insert(end, script));
            }
        }
        return tags.toString();
    }

    private static boolean isUntranslated(String name) {
        return withoutEncoding(name).equals("C") || withoutEncoding(name).equals("POSIX");
    }

    private static String withoutEncoding(String name) {
        return name.replace('@', '.').split("\\.", 2)[0];
    }

    /** Every start of the client comes here, and a regular expression or a lambda would slow that. */
    private static boolean isTag(String text) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c != '-' && (c > 'z' || !Character.isLetterOrDigit(c))) {
                return false;
            }
        }
        return !text.isEmpty();
    }
}
