package dev.graft.runtime.pipeline;

import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Range;
import dev.graft.api.Secret;
import dev.graft.runtime.intake.Trust;
import dev.graft.runtime.log.Log;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/** The server's own settings, under the PID {@code graft}. */
public record ServerSettings(
        @Default("7411") @Range(min = 0, max = 65535) @Help("The HTTP port on 127.0.0.1; 0 takes a free one.")
        int port,

        @Default("15s") @Range(min = 0.1) @Help("How long a plugin may take to start, to stop, or to take settings.")
        Duration startTimeout,

        @Default("15s") @Range(min = 0) @Help("How long running calls may hold up a plugin that must restart.")
        Duration restartTimeout,

        @Default("10m") @Range(min = 0) @Help("How long a call may run on a version that has been swapped out.")
        Duration drainTimeout,

        @Default("20s") @Range(min = 0, max = 86400) @Help("How long running calls may hold up the server's stop.")
        Duration shutdownTimeout,

        @Default("100") @Range(min = 2) @Help("How many revisions are kept to roll back to.")
        int keepRevisions,

        @Default("info") @Help("The least that is logged.") Log.Threshold logLevel,

        @Help("A PKCS#12, JKS or PEM file. If it is set, only jars signed by one of its keys are installed.")
        Optional<Path> trustStore,

        @Help("The password of a PKCS#12 or JKS trust store.") @Secret
        Optional<String> trustStorePassword) {

    public static final String PID = "graft";

    /** Returns whose jars may be installed, or nothing if anyone's may. */
    public Optional<Trust> trust() {
        return trustStore.map(store -> new Trust(store, trustStorePassword));
    }
}
