package dev.graft.cli.launch;

import dev.graft.launcher.Platform;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The ways in which a verb can do without a server. */
public enum OneShotMode {
    /** Runs the plugins, on the stored revision and the watched folders, and stores no change. */
    PLUGINS("ONCE", Platform.Access.SHARES),
    /** Changes the stored revision, and starts no plugin. */
    OFFLINE("OFFLINE", Platform.Access.LOCKS),
    /** Describes a verb, which must work where the plugins do not. */
    HELP("INSPECT", Platform.Access.NONE),
    INSPECT("INSPECT", Platform.Access.READS),
    REPAIR("INSPECT", Platform.Access.LOCKS);

    private static final Set<String> WITH_PLUGINS =
            Set.of("run", "commands", "strategies", "config check", "config schema");
    private static final Set<String> OFFLINE_CHANGES = Set.of("rollback", "plugin stop", "plugin remove");

    final String mode;
    final Platform.Access access;

    OneShotMode(String mode, Platform.Access access) {
        this.mode = mode;
        this.access = access;
    }

    public static boolean takesOffline(String verb) {
        return OFFLINE_CHANGES.contains(verb) || verb.equals("history") || verb.equals("verify");
    }

    /** Returns the container for a verb, or nothing if it needs a server. */
    public static Optional<OneShotMode> of(String verb, List<String> words, boolean help, boolean offline) {
        if (verb.equals("verify") && !help) {
            return Optional.of(words.isEmpty() ? INSPECT : REPAIR);
        } else if (offline && !help) {
            return Optional.of(OFFLINE_CHANGES.contains(verb) ? OFFLINE : INSPECT);
        }
        return WITH_PLUGINS.contains(verb) && (!help || verb.equals("run"))
                ? Optional.of(PLUGINS)
                : help ? Optional.of(HELP) : Optional.empty();
    }
}
