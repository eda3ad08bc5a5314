package dev.graft.runtime;

import dev.graft.access.Tls;
import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Range;
import dev.graft.api.Secret;
import dev.graft.log.Log;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.tree.Setting;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Rejection;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The server's own settings, under the PID {@code graft}. */
public record ServerSettings(
        @Default("127.0.0.1") @Help("The address to listen on; 0.0.0.0 for all.")
        String host,

        @Default("7411") @Range(min = 0, max = 65535) @Help("The HTTP port; 0 takes a free one.")
        int port,

        @Help("The certificate and key for HTTPS. They are read again when they change.")
        Tls tls,

        @Help("Listen beyond loopback even without TLS, which shows tokens to the network.")
        boolean allowPlainHttp,

        @Help("The names by which a proxy reaches a server that listens on loopback.")
        Set<String> proxyHosts,

        @Default("33554432") @Range(min = 1024, max = 1 << 30) @Help("The largest body of a call.")
        int maxBodyBytes,

        @Default("256") @Range(min = 1, max = 10_000) @Help("How many calls of commands may run at once.")
        int maxCalls,

        @Default("7d") @Range(min = 0.1) @Help("How long a call of a command may run.")
        Duration callTimeout,

        @Default("15s") @Range(min = 0.1) @Help("How long a plugin may take to start, to stop, or to take settings.")
        Duration startTimeout,

        @Default("15s") @Range(min = 0) @Help("How long running calls may hold up a plugin that must restart.")
        Duration restartTimeout,

        @Default("10m") @Range(min = 0) @Help("How long a call may run on a version that has been swapped out.")
        Duration drainTimeout,

        @Default("20s") @Range(min = 0, max = 86400) @Help("How long running calls may hold up the server's stop.")
        Duration shutdownTimeout,

        @Default("0") @Range(min = 0, max = 604800) @Help("For how long after a change failing calls undo it.")
        Duration probation,

        @Default("100") @Range(min = 2) @Help("How many revisions are kept to roll back to.")
        int keepRevisions,

        @Default("apart") @Help("Whether changes in the watched folders may go live in part, or only as a whole.")
        FilesChange filesChange,

        @Default("info") @Help("The least that is logged.") Log.Threshold logLevel,
        @Help("The least that is logged, by logger.") Map<String, Log.Threshold> logLevels,

        @Default("text") @Help("How log entries are written.")
        Log.Style logFormat,

        @Help("A PKCS#12, JKS or PEM file. If it is set, only jars signed by one of its keys are installed.")
        Optional<Path> trustStore,

        @Help("The password of a PKCS#12 or JKS trust store.") @Secret
        Optional<String> trustStorePassword) {

    public static final String PID = "graft";

    private static final Pattern LOOPBACK = Pattern.compile("(?i)localhost|127(\\.\\d{1,3}){3}|::1|\\[::1]");

    /** What becomes of the other changed files when one is at fault. */
    public enum FilesChange {
        APART,
        TOGETHER
    }

    public ServerSettings {
        if (!isLoopback(host) && !tls.isOn() && !allowPlainHttp) {
            throw new IllegalArgumentException(
                    "listening on \"" + host
                            + "\" without TLS would show tokens to the network; set tls.certificate and tls.key, or allow-plain-http");
        }
        logLevels.forEach((logger, least) -> {
            if (Log.isMuted(logger) && least.compareTo(Log.Threshold.WARN) > 0) {
                throw new IllegalArgumentException(
                        "the logger " + logger + " logs only warnings and errors, since below that it logs secrets");
            }
        });
    }

    /** Goes by the name alone: one that resolves to loopback now may not do so later. */
    public static boolean isLoopback(String host) {
        return host.equals("127.0.0.1") || LOOPBACK.matcher(host).matches();
    }

    /** Rejects a draft that goes back to other trusted keys, since those may have been revoked. */
    public static void keepTrust(Settings live, Draft draft) {
        Setting now = trustStore(live);
        Setting then = trustStore(draft.settings(live, Map.of()));
        if (now != null
                && (then == null
                        || !then.value().equals(now.value())
                        || !then.origin().directory().equals(now.origin().directory()))) {
            throw new Rejection(Fault.of(
                    "that revision has another trust-store or none, and no rollback changes which keys are trusted"));
        }
    }

    private static @Nullable Setting trustStore(Settings settings) {
        return Effective.find(settings.of(PID).supplied().orElse(Map.of()), "trust-store");
    }

    /** Returns a duration as it is written in settings. */
    public static String words(Duration time) {
        return time.toString().substring(2).toLowerCase(Locale.ROOT);
    }
}
