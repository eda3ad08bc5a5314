package dev.graft.runs;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Caller;
import dev.graft.runtime.Job;
import dev.graft.runtime.Request;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.bind.Snapshot;
import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import dev.graft.settings.layers.Secrets;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Trees;
import dev.graft.store.revision.Plugin;
import java.io.InputStream;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/** What it takes to repeat a run: the record of one, and the reading of a settings file that holds such a record. */
final class SavedRun {
    static final String EVENT = "snapshot";
    static final int MOST_OUTPUT = 1 << 16;
    /** The key of a saved file that holds all but its settings. */
    private static final String NOTES = "graft-run";

    private final Request request;
    private final Map<String, JsonObject> savedPlugins;
    private final boolean save;
    private final Secrets secrets;

    private SavedRun(Request request, Map<String, JsonObject> savedPlugins, boolean save, Secrets secrets) {
        this.request = request;
        this.savedPlugins = savedPlugins;
        this.save = save;
        this.secrets = secrets;
    }

    /** Takes the notes of a saved run, if there are any, out of the request's layers. */
    static SavedRun of(Request given, boolean save, Secrets secrets) {
        JsonObject notes = null;
        for (Mapping layer : given.layers()) {
            for (Node.Entry entry : layer.entries()) {
                if (entry.key().equals(NOTES) && entry.value() instanceof Mapping) {
                    notes = JsonObject.of((Map<?, ?>) requireNonNull(Trees.plain(entry.value())));
                }
            }
        }
        if (notes == null) {
            return new SavedRun(given, Map.of(), save, secrets);
        } else if (!given.rights().maySet(given.name(), NOTES + ".*")) {
            throw CallFailure.forbidden(given.rights(), "set \"" + NOTES + "\" of " + given.name());
        }
        List<Mapping> layers = given.layers().stream()
                .map(layer -> new Mapping(
                        layer.entries().stream()
                                .filter(entry -> !entry.key().equals(NOTES))
                                .toList(),
                        layer.origin()))
                .toList();
        try {
            JsonObject plugins = notes.object("plugins");
            // A saved run is whole, so of the live settings only the secrets count that it left out.
            return new SavedRun(
                    new Request(
                            given.verb(),
                            given.name(),
                            given.profiles(),
                            layers,
                            given.arguments(),
                            given.directory(),
                            Optional.of(notes.texts("omitted")),
                            given.rights(),
                            given.languages()),
                    plugins.members().keySet().stream()
                            .collect(toMap(id -> id, plugins::object, (first, same) -> first, TreeMap::new)),
                    save,
                    secrets);
        } catch (IllegalArgumentException e) {
            throw CallFailure.misuse("the notes of the saved run are damaged: " + e.getMessage());
        }
    }

    Request request() {
        return request;
    }

    boolean isUnused() {
        return !save && savedPlugins.isEmpty();
    }

    /** Stands between one call and its caller: warns of other builds before the run, and sends its record after it. */
    final class Recorder implements Caller {
        private final Caller caller;

        @SuppressWarnings("JdkObsolete") // A command may print from several threads.
        private final StringBuffer output = new StringBuffer();

        Recorder(Caller caller) {
            this.caller = caller;
        }

        Job around(Job.Single call) {
            CompletableFuture<Job.Answer> answer = call.answer().thenApply(ended -> record(call, ended));
            return new Job() {
                @Override
                public void run() {
                    warnOfOtherBuilds(call);
                    call.run();
                }

                @Override
                public void cancel(CallFailure.Kind kind, String reason) {
                    call.cancel(kind, reason);
                }

                @Override
                public CompletableFuture<Answer> answer() {
                    return answer;
                }
            };
        }

        private void warnOfOtherBuilds(Job.Single call) {
            Map<String, String> now =
                    call.plugins().stream().collect(toMap(Plugin::id, Plugin::sha, (first, other) -> first));
            savedPlugins.forEach((id, saved) -> {
                if (!String.valueOf(saved.members().get("sha256")).equals(now.get(id))) {
                    String text = "warning: the saved run used another build of " + id + " ("
                            + saved.members().get("version") + "), so the result may differ";
                    caller.event(Map.of("type", "message", "text", secrets.scrub(text)));
                }
            });
        }

        /** Sends the event that a client saves: the settings in full, with notes on the run under a key of their own. */
        private Job.Answer record(Job.Single call, Job.Answer ended) {
            if (!save || ended.failure() != null) {
                return ended;
            }
            try {
                Snapshot snapshot = new Snapshot(call.command().parameters(), call.options());
                Map<String, Map<String, String>> plugins = new TreeMap<>();
                call.plugins()
                        .forEach(plugin -> plugins.put(
                                plugin.id(),
                                new TreeMap<>(Map.of("version", plugin.version().toString(), "sha256", plugin.sha()))));
                Map<String, Object> notes = new LinkedHashMap<>();
                notes.put("command", call.command().name());
                notes.put("time", Instant.now().truncatedTo(ChronoUnit.SECONDS));
                notes.put("revision", ended.revision());
                notes.put("plugins", plugins);
                notes.put("omitted", snapshot.omitted());
                notes.put(
                        "result",
                        Optional.ofNullable(secrets.scrubAll(
                                Json.members(Map.of("", ended.result())).get(""))));
                notes.put("output", secrets.scrub(output.toString()));
                caller.event(Map.of("type", EVENT, "settings", snapshot.settings(), "run", notes));
                return ended;
            } catch (RuntimeException e) {
                String cause = secrets.scrub(request.name() + " failed: " + PluginCode.reason(e));
                return new Job.Answer(
                        new Json.Verbatim("null"), ended.revision(), new CallFailure(CallFailure.Kind.CRASHED, cause));
            }
        }

        @Override
        public void output(String text) {
            output.append(text, 0, Math.max(0, Math.min(text.length(), MOST_OUTPUT - output.length())));
            caller.output(text);
        }

        /** Returns the start of the output. */
        String text() {
            return output.toString();
        }

        @Override
        public void event(Map<String, Object> event) {
            caller.event(event);
        }

        @Override
        public void waiting(boolean now) {
            caller.waiting(now);
        }

        @Override
        public boolean isTimed() {
            return caller.isTimed();
        }

        @Override
        public InputStream input() {
            return caller.input();
        }
    }
}
