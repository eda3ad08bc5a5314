package dev.graft.admin.change;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Positional;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.VerbCall;
import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Slot;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The verbs that change single keys. */
public final class ConfigVerbs {
    private ConfigVerbs() {}

    private static void requireNames(String pid, String key) {
        if (!Slot.isName(pid)) {
            throw new IllegalArgumentException(
                    "a PID holds letters, digits, dots, - and _, for a factory one ~, and | before a target");
        }
        if (key.isBlank()) {
            throw new IllegalArgumentException("the key is empty");
        }
    }

    @Name("config set")
    @Help("Sets keys above all files, as one change, until they are unset.")
    public record SetKey(VerbProposer changes) implements Command<SetKey.KeyValue> {
        record KeyValue(
                @Positional String pid,
                @Positional String key,
                @Positional String value,

                @Positional @Help("More pairs of KEY and VALUE.")
                List<String> more,

                @Help(Guarded.HELP) Optional<Long> ifRevision)
                implements Guarded {
            KeyValue {
                requireNames(pid, key);
                if (more.size() % 2 != 0) {
                    throw new IllegalArgumentException(
                            "the last key has no value; put a value that holds spaces in quotes");
                }
                for (int i = 0; i < more.size(); i += 2) {
                    requireNames(pid, more.get(i));
                }
            }

            Map<String, String> pairs() {
                Map<String, String> pairs = new LinkedHashMap<>(Map.of(key, value));
                for (int i = 0; i < more.size(); i += 2) {
                    pairs.put(more.get(i), more.get(i + 1));
                }
                return pairs;
            }
        }

        @Override
        public void run(KeyValue options, Call call) {
            String directory = VerbCall.of(call).directory().toString();
            Map<String, String> pairs = options.pairs();
            changes.make(
                    call,
                    options,
                    "config set",
                    "setting " + options.pid() + "/" + options.key()
                            + (pairs.size() > 1 ? " and " + (pairs.size() - 1) + " more" : ""),
                    Proposal.Mode.STRICT,
                    draft -> pairs.forEach((key, value) -> draft.assign(
                            options.pid(), new Assignment(key, List.of(value), Assignment.TEXT, directory))));
        }
    }

    @Name("config unset")
    @Help("Takes back what config set or a bundle has set, so that the files count again.")
    public record UnsetKey(VerbProposer changes) implements Command<UnsetKey.Key> {
        record Key(
                @Positional String pid,
                @Positional String key,
                @Help(Guarded.HELP) Optional<Long> ifRevision) implements Guarded {}

        @Override
        public void run(Key options, Call call) {
            changes.make(
                    call,
                    options,
                    "config unset",
                    "unsetting " + options.pid() + "/" + options.key(),
                    Proposal.Mode.STRICT,
                    draft -> draft.unassign(options.pid(), options.key()));
        }
    }
}
