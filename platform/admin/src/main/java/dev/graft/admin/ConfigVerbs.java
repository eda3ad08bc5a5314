package dev.graft.admin;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Positional;
import dev.graft.runtime.dispatch.Invocation;
import dev.graft.runtime.pipeline.Proposal;
import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.tree.Keys;
import java.util.List;

/** The verbs that change single keys. */
final class ConfigVerbs {
    private ConfigVerbs() {}

    private static void requireNames(String pid, String key) {
        if (!Slot.isName(pid)) {
            throw new IllegalArgumentException("a PID holds letters, digits, dots, - and _, and for a factory one ~");
        }
        if (key.isBlank()) {
            throw new IllegalArgumentException("the key is empty");
        }
    }

    @Name("config set")
    @Help("Sets a key above all files, until it is unset.")
    record SetKey(Changes changes) implements Command<SetKey.KeyValue> {
        record KeyValue(
                @Positional String pid,
                @Positional String key,
                @Positional String value) {
            KeyValue {
                requireNames(pid, key);
            }
        }

        @Override
        public void run(KeyValue options, Call call) {
            String directory = ((Invocation) call).directory().toString();
            Assignment assignment = new Assignment(options.key(), List.of(options.value()), Assignment.TEXT, directory);
            changes.make(
                    call,
                    "config set",
                    "setting " + options.pid() + "/" + options.key(),
                    Proposal.Mode.STRICT,
                    draft -> draft.assign(options.pid(), assignment));
        }
    }

    @Name("config unset")
    @Help("Takes back what config set or a bundle has set, so that the files count again.")
    record UnsetKey(Changes changes) implements Command<UnsetKey.Key> {
        record Key(@Positional String pid, @Positional String key) {}

        @Override
        public void run(Key options, Call call) {
            changes.make(
                    call,
                    "config unset",
                    "unsetting " + options.pid() + "/" + options.key(),
                    Proposal.Mode.STRICT,
                    draft -> draft.unassign(
                            options.pid(), key -> Keys.normal(key).equals(Keys.normal(options.key()))));
        }
    }
}
