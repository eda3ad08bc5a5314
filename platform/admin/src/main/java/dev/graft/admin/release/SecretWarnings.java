package dev.graft.admin.release;

import static java.util.Objects.requireNonNullElse;

import dev.graft.settings.layers.Secrets;
import dev.graft.settings.tree.Masking;
import dev.graft.settings.tree.Setting;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Says which secrets are in a release, and which must be brought to it. It names their places, and never a value. */
record SecretWarnings(Secrets secrets, Relocation relocation, boolean standalone, Consumer<String> warn) {
    // As in an alias.
    private static final Pattern FLAG = Pattern.compile("--([\\w.-]+)[= ][^\\s&;-]");

    /** @param folder the one that the value's relative paths start from in the release */
    void check(String pid, Setting setting, Path folder) {
        if (standsInText(pid, setting)) {
            warn.accept(place(pid, setting)
                    + " holds a secret that stands in the text, and so is in the zip; use ${env:} or ${file:}");
        }
        Reference.in(setting).forEach(reference -> {
            boolean relative = !reference.target().startsWith("/");
            if (reference.isFile()
                    && (standalone
                            || (relative && !folder.equals(setting.origin().directory())))) {
                warn.accept(place(pid, setting) + " reads a file that is not in the zip; provide "
                        + relocation.inHome(folder, reference.target()));
            } else if (standalone
                    && reference.fallback() == null
                    && reference.kind().matches("env|sys")) {
                warn.accept(place(pid, setting) + " needs the "
                        + (reference.kind().equals("env") ? "environment variable " : "system property ")
                        + reference.target());
            }
        });
    }

    static String place(String pid, Setting setting) {
        return setting.origin() + ": " + pid + "/" + setting.key();
    }

    private boolean standsInText(String pid, Setting setting) {
        return setting.texts().stream()
                        .map(Reference::literal)
                        .filter(text -> !text.isBlank() && !text.matches("true|false"))
                        .anyMatch(text -> secrets.isSecret(pid, setting.key())
                                || !secrets.scrub(text).equals(text)
                                || FLAG.matcher(text).results().anyMatch(flag -> Masking.namedSecret(flag.group(1))))
                || Reference.in(setting)
                        .anyMatch(reference -> Masking.namedSecret(reference.target())
                                && !requireNonNullElse(reference.fallback(), "").isEmpty());
    }
}
