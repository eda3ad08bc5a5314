package dev.graft.admin.change;

import dev.graft.admin.feature.FeatureCatalog;
import dev.graft.admin.feature.FeatureEdit;
import dev.graft.admin.feature.FeaturePlanner;
import dev.graft.admin.fetch.Fetcher;
import dev.graft.admin.text.Text;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Positional;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The verbs about features. */
public final class FeatureVerbs {
    static final String FROM =
            "A features file of Karaf's: a path, mvn:GROUP/ARTIFACT/VERSION/xml/features, or an https: URL.";

    private FeatureVerbs() {}

    record Names(
            @Positional @Help("The features, each as NAME or NAME/VERSION.")
            List<String> names,

            @Help(FROM) Optional<String> from,
            @Help(Guarded.HELP) Optional<Long> ifRevision)
            implements Guarded {
        Names {
            if (names.isEmpty()) {
                throw new IllegalArgumentException("name at least one feature; graft feature list shows them");
            }
        }
    }

    private static void make(VerbProposer changes, Call call, String verb, Names options, FeatureEdit edit)
            throws IOException {
        List<Path> placed = edit.placeFiles();
        try {
            changes.make(
                    call, options, verb, verb + " " + String.join(" ", options.names()), Proposal.Mode.STRICT, edit);
        } catch (CallFailure rejected) {
            for (Path file : placed) {
                Files.deleteIfExists(file);
            }
            throw rejected;
        }
        placed.forEach(file -> VerbCall.of(call).remark("wrote " + file));
    }

    @Name("feature list")
    @Help("Lists the features that are installed, those that come with Graft, and those of a features file.")
    public record ListFeatures(Server server) implements Command<ListFeatures.Options> {
        record Options(@Help(FROM) Optional<String> from) {}

        @Override
        public void run(Options options, Call call) throws IOException {
            VerbCall verb = VerbCall.of(call);
            if (options.from().isPresent() && !verb.rights().mayUse("feature install")) {
                throw new CallFailure(
                        CallFailure.Kind.FORBIDDEN, verb.rights().refusal("have the server fetch a file"));
            }
            try (Fetcher fetcher = new Fetcher(server, verb)) {
                Text.table(
                        call,
                        new FeatureCatalog(server, fetcher, verb, options.from())
                                .rows(options.from().isPresent()),
                        "FEATURE,VERSION,STATE,DESCRIPTION",
                        row -> List.of(row.name(), row.version(), row.state(), row.description()));
            }
        }
    }

    @Name("feature install")
    @Help(
            "Installs features with their bundles, their default settings and the features that they need, as one change.")
    public record InstallFeatures(VerbProposer changes) implements Command<Names> {
        @Override
        public void run(Names options, Call call) throws IOException {
            try (Fetcher fetcher = new Fetcher(changes.server(), VerbCall.of(call))) {
                FeaturePlanner planner =
                        new FeaturePlanner(changes.server(), fetcher, VerbCall.of(call), options.from());
                make(changes, call, "feature install", options, planner.install(options.names()));
            }
        }
    }

    @Name("feature remove")
    @Help("Removes features with their default settings, and those of their bundles that nothing else needs.")
    public record Remove(VerbProposer changes) implements Command<Names> {
        @Override
        public void run(Names options, Call call) throws IOException {
            try (Fetcher fetcher = new Fetcher(changes.server(), VerbCall.of(call))) {
                FeaturePlanner planner =
                        new FeaturePlanner(changes.server(), fetcher, VerbCall.of(call), Optional.empty());
                make(changes, call, "feature remove", options, planner.remove(options.names()));
            }
            changes.server().live().revision().content().broughtBy().forEach((id, users) -> {
                if (users.isEmpty()) {
                    VerbCall.of(call).remark(id + " stays, since a plugin uses its packages");
                }
            });
        }
    }
}
