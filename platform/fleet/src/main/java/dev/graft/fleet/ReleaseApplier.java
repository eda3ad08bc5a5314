package dev.graft.fleet;

import static java.util.stream.Collectors.toMap;

import dev.graft.fleet.member.Host;
import dev.graft.fleet.protocol.Release;
import dev.graft.runtime.Changes;
import dev.graft.runtime.Live;
import dev.graft.runtime.MavenTools;
import dev.graft.runtime.Outcome;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.store.disk.Blobs;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.FleetShare;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;

/** Makes a release part of this server's revision, as one more source of proposals for its pipeline. */
final class ReleaseApplier implements Host {
    private final Server server;
    private final String fleet;
    private volatile boolean closed;
    private volatile String noted = "";

    ReleaseApplier(Server server, String fleet) {
        this.server = server;
        this.fleet = fleet;
    }

    @Override
    public HostStatus status() {
        Live live = server.live();
        Content content = live.revision().content();
        FleetShare share = content.fleet();
        Map<String, String> files = content.sources().values().stream()
                .filter(source -> source.slot().fleet())
                .collect(toMap(Source::path, Source::sha));
        return new HostStatus(
                // What came from a fleet of another name stays until this one has a revision, so a typo empties no
                // server.
                share.name().equals(fleet)
                        ? new Release(share.revision(), share.plugins(), files, Map.of(), Map.of())
                        : Release.EMPTY,
                live.revision().number(),
                live.failed().values().stream().map(Fault::text).toList(),
                server.health().problems(),
                overrides(content, server.live().routes().settings()));
    }

    /** Names what a verb or a bundle has put above the fleet's layer on this server, and no value. */
    private static List<String> overrides(Content content, Settings settings) {
        List<String> overrides = new ArrayList<>();
        content.fleet().plugins().forEach((id, fleets) -> {
            Plugin own = content.plugins().get(id);
            if (own == null) {
                overrides.add(id + " is removed");
            } else if (content.stopped().contains(id)) {
                overrides.add(id + " is stopped");
            } else if (!own.equals(fleets)) {
                overrides.add(id + " is replaced by " + own.version());
            }
        });
        new TreeSet<>(settings.pids())
                .stream()
                        .filter(pid -> !pid.equals(FleetShare.PLUGIN))
                        .forEach(pid -> settings.assignments(pid).stream()
                                // A bundle's own state overrides nothing.
                                .filter(set -> !set.isWritten()
                                        || settings.sources(pid).stream()
                                                .anyMatch(
                                                        source -> source.slot().fleet()))
                                .forEach(set -> overrides.add(pid + "/" + set.key() + " is set")));
        return overrides;
    }

    @Override
    public Taken take(Release release, Blobs content, Proposal.Mode mode, Proposal.Scrutiny scrutiny) {
        String origin = "fleet revision " + release.number();
        try {
            Outcome outcome = server.changes()
                    .propose(new Proposal(origin, mode, draft -> edit(draft, release, content), scrutiny));
            return outcome.probation()
                    .map(probation -> new Taken("", soak(probation)))
                    .orElseGet(() -> new Taken(""));
        } catch (Rejection rejection) {
            // A member that is behind tries again and again.
            if (!mode.isDry() && !closed && !noted.equals(origin + rejection.reason())) {
                noted = origin + rejection.reason();
                server.rejections()
                        .add(
                                "fleet",
                                origin,
                                rejection,
                                server.live().revision().number());
            }
            return new Taken(rejection.reason());
        }
    }

    private static CompletableFuture<String> soak(Changes.Probation probation) {
        CompletableFuture<String> soak = probation
                .ending()
                .thenApply(ending -> ending.verdict() == Changes.Probation.Verdict.PASSED
                        ? ""
                        : ending.evidence().isEmpty() ? ending.sentence() : ending.evidence());
        var unused = soak.whenComplete((failure, cancelled) -> probation.interrupt());
        return soak;
    }

    private void edit(Draft draft, Release release, Blobs content) throws IOException {
        if (closed || !draft.content().plugins().containsKey(FleetShare.PLUGIN)) {
            throw new Rejection(Fault.of("this server has left the fleet"));
        }
        // The server may have pruned the copies that were found when the content was fetched.
        content.forgetChecks();
        draft.put(new FleetShare(fleet, release.number(), release.plugins(), putPlugins(draft, release, content)));
        for (Source source : List.copyOf(draft.content().sources().values())) {
            if (source.slot().fleet() && !release.files().containsKey(source.path())) {
                draft.remove(source.slot());
            }
        }
        for (Map.Entry<String, String> file : release.files().entrySet()) {
            draft.blobs().put(content.file(file.getValue()), file.getValue());
            Source source =
                    new Source(Slot.of(file.getKey()).orElseThrow().inFleet(), file.getKey(), file.getValue(), "");
            // One that 1.0.0 has stored stays so, or a stricter reading of it would hold up every other change.
            if (!new Source(source.slot(), source.path(), source.sha(), "", true)
                    .equals(draft.content().sources().get(source.slot()))) {
                draft.put(source);
            }
        }
        ReservedSettings.keep(server, release, draft);
    }

    /** Touches only the plugins that the fleet has changed, and returns the server's own versions that give way. */
    private static Map<String, Plugin> putPlugins(Draft draft, Release release, Blobs content) throws IOException {
        FleetShare share = draft.content().fleet();
        Map<String, Plugin> present = Map.copyOf(draft.content().plugins());
        Map<String, Plugin> displaced = new TreeMap<>(share.displaced());
        share.plugins().forEach((id, old) -> {
            if (!release.plugins().containsKey(id)) {
                Plugin own = displaced.remove(id);
                if (own != null && old.equals(present.get(id))) {
                    draft.put(own);
                } else if (old.equals(present.get(id))) {
                    draft.remove(id);
                }
            }
        });
        for (Plugin plugin : release.plugins().values()) {
            Plugin old = share.plugins().get(plugin.id());
            if (!plugin.equals(old)) {
                // This server's Java may be older than the proposer's.
                InputFile.jar(content.file(plugin.sha()), plugin.toString(), sha -> null)
                        .store(draft);
                draft.put(plugin);
                if (old == null && present.containsKey(plugin.id())) {
                    displaced.put(plugin.id(), present.get(plugin.id()));
                }
            }
        }
        return displaced;
    }

    @Override
    public List<Path> resolve(String coordinates) throws IOException {
        return server.tools().resolve(coordinates, true, (name, done, total) -> {}).stream()
                .map(MavenTools.Artifact::file)
                .toList();
    }

    void close() {
        closed = true;
    }
}
