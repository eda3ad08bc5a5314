package dev.graft.fleet.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.graft.fleet.member.FleetClient;
import dev.graft.fleet.member.FleetSettings;
import dev.graft.fleet.member.Host;
import dev.graft.fleet.member.Member;
import dev.graft.fleet.protocol.Release;
import dev.graft.fleet.protocol.RolloutResult;
import dev.graft.runtime.Proposal;
import dev.graft.settings.bind.Binding;
import dev.graft.settings.format.Format;
import dev.graft.settings.shape.Shapes;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Origin;
import dev.graft.store.disk.Blobs;
import dev.graft.store.disk.Sha256;
import dev.graft.store.revision.Plugin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import org.osgi.framework.Version;

/** Members with their own sessions, ports and stores, and with servers that take any release at once. */
final class SimulatedFleet implements Fleet {
    private static final int JAR_BYTES = 64 << 10;

    private final List<Member> members = new ArrayList<>();
    private final List<Server> servers = new ArrayList<>();
    private final FleetSettings settings;
    private final Path folder;

    private static final class Server implements Host {
        volatile Release running = Release.EMPTY;

        @Override
        public HostStatus status() {
            return new HostStatus(running, running.number(), List.of(), List.of(), List.of());
        }

        @Override
        public Taken take(Release release, Blobs content, Proposal.Mode mode, Proposal.Scrutiny scrutiny) {
            running = mode.isDry() ? running : release;
            try {
                for (String sha : release.hashes()) {
                    content.file(sha);
                }
                return new Taken("");
            } catch (IOException e) {
                return new Taken(e.toString());
            }
        }

        @Override
        public List<Path> resolve(String coordinates) {
            return List.of();
        }
    }

    SimulatedFleet(int size, Path folder, String ini) throws IOException, InterruptedException {
        this.folder = Files.createDirectories(folder);
        Node.Mapping layer = Format.INI
                .parse(ini.getBytes(UTF_8), new Origin("fleet.ini", 0, folder))
                .root();
        settings = (FleetSettings) requireNonNull(Binding.of(List.of(layer), type -> List.of(), folder)
                .bind(Shapes.of(FleetSettings.class, false))
                .value());
        for (int i = 0; i < size; i++) {
            String name = String.format(Locale.ROOT, "member-%04d", i);
            servers.add(new Server());
            members.add(new Member(settings, name, servers.get(i), folder.resolve(name), folder.resolve(name)));
            members.get(i).join();
        }
        for (int i = 0; new FleetClient(members.get(0)).reports().size() < size; i++) {
            if (i == 600) {
                throw new IOException("not all members have joined");
            }
            Thread.sleep(100);
        }
    }

    @Override
    public long rollOut(int round) throws IOException, InterruptedException {
        byte[] jar = new byte[JAR_BYTES];
        new Random(round).nextBytes(jar);
        long start = System.nanoTime();
        FleetClient client = new FleetClient(members.get(0));
        Plugin plugin = new Plugin("hello", new Version(1, round, 0), put(client, jar), false);
        String ini = put(client, ("greeting = Round " + round).getBytes(UTF_8));
        Release release = new Release(0, Map.of("hello", plugin), Map.of("hello.ini", ini), Map.of(), Map.of());
        RolloutResult result = client.propose(
                client.change(release, "", "", "", settings.rollout(), false), () -> {}, rollout -> true);
        long took = System.nanoTime() - start;
        if (result.outcome() != RolloutResult.Outcome.ACCEPTED
                || !servers.stream().allMatch(server -> server.running.hasContentOf(release))) {
            throw new IOException("not all members run the change: " + result.reason());
        }
        return took;
    }

    private String put(FleetClient client, byte[] content) throws IOException {
        Path file = Files.write(folder.resolve("proposed"), content);
        String sha = Sha256.of(file);
        client.content().put(file, sha);
        return sha;
    }

    @Override
    public void close() {
        // Each close waits a tenth of a second for its client's threads.
        List<Thread> closing =
                members.stream().map(member -> new Thread(member::close)).toList();
        closing.forEach(Thread::start);
        for (Thread thread : closing) {
            try {
                thread.join(settings.sessionTimeout().toMillis());
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
