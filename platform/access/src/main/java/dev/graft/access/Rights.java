package dev.graft.access;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * What the holder of a token may do.
 *
 * @param name the token's
 * @param allow for a caller, each {@code COMMAND} that it may run and each {@code COMMAND:OPTION} that it may set
 */
public record Rights(String name, Role role, List<String> allow) {
    /** Those of the token in {@code data/token}. */
    public static final Rights OWNER = new Rights("owner", Role.ADMIN, List.of());

    // A verb that is not listed is an admin's, so a new one cannot be open by mistake.
    private static final Set<String> VIEWS = Set.of(
            "status",
            "commands",
            "strategies",
            "plugin list",
            "plugin show",
            "feature list",
            "config list",
            "config get",
            "config explain",
            "config schema",
            "history",
            "diff",
            "trace",
            "logs",
            "console",
            "complete",
            "fleet status",
            "fleet history",
            "call list",
            "call show");
    // These hold a caller to its own commands and calls themselves.
    private static final Set<String> OF_CALLERS = Set.of("call start", "call list", "call show", "call cancel");

    /** An admin may do all, a viewer only look, and a caller only what its token lists. */
    public enum Role {
        ADMIN,
        VIEWER,
        CALLER;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public boolean mayView() {
        return role != Role.CALLER;
    }

    public boolean mayUse(String verb) {
        return role == Role.ADMIN || (role == Role.VIEWER ? VIEWS : OF_CALLERS).contains(verb);
    }

    public boolean mayRun(String command) {
        return role == Role.ADMIN
                || allow.stream().anyMatch(entry -> entry.equals(command) || entry.startsWith(command + ":"));
    }

    /** Returns the options of a command that a caller's token lists, or all for a verb that it may use. */
    public List<String> options(String command) {
        if (OF_CALLERS.contains(command)) {
            return List.of("*");
        }
        return allow.stream()
                .filter(entry -> entry.startsWith(command + ":"))
                .map(entry -> entry.substring(command.length() + 1))
                .toList();
    }

    /** Tells whether it may give a command one of the flags that every command has. */
    public boolean maySet(String command, String flag) {
        return role != Role.CALLER || !Collections.disjoint(options(command), List.of(flag, "*"));
    }

    /** Returns the words that refuse something. */
    public String refusal(String action) {
        return "the token \"%s\" has the role %s, and may not %s".formatted(name, role, action);
    }
}
