package dev.graft.fleet.member;

import static java.util.Objects.requireNonNullElse;

import dev.graft.fleet.protocol.MemberReport;
import dev.graft.fleet.protocol.Release;
import dev.graft.store.disk.Blobs;
import dev.graft.store.disk.Disk;
import dev.graft.store.disk.Sha256;
import dev.graft.store.disk.Storage;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The content that a member holds: what its server's revisions keep, and what is on its way into one. */
final class ContentCache {
    private static final Duration UNCLAIMED = Duration.ofMinutes(15);

    private final Path folder;
    private final Blobs blobs;
    private final ZooKeeperRecords records;
    private final Host host;
    private final String member;

    /** @param folder for what is on its way, since the server prunes from its own store all that no revision needs */
    ContentCache(Path data, Path folder, ZooKeeperRecords records, Host host, String member) {
        this.folder = folder;
        this.blobs = new Blobs(new Storage(Disk.LOCAL), data, folder, Blobs.Spares.NONE);
        this.records = records;
        this.host = host;
        this.member = member;
    }

    Blobs blobs() {
        return blobs;
    }

    /**
     * Fetches what it lacks of a release.
     *
     * @param likely the members to ask first
     */
    void fill(Release release, String key, List<String> likely) throws Exception {
        sweep(release.hashes());
        Map<String, String> hashes = new TreeMap<>(release.files());
        release.plugins().values().forEach(plugin -> hashes.put(plugin.toString(), plugin.sha()));
        for (Map.Entry<String, String> item : hashes.entrySet()) {
            String sha = item.getValue();
            List<String> causes = new ArrayList<>();
            if (!(blobs.holds(sha)
                    || fromMembers(sha, key, likely, causes)
                    || fromMembers(sha, key, others(likely), causes)
                    || fromMaven(sha, release.maven().getOrDefault(sha, ""), causes))) {
                throw new IOException(item.getKey() + " cannot be fetched"
                        + (causes.isEmpty()
                                ? ", since no other member is there"
                                : "\n" + String.join("\n", MemberReport.cut(causes, 4, 300))));
            }
        }
    }

    private List<String> others(List<String> asked) throws Exception {
        List<String> names = new ArrayList<>(records.names());
        names.removeAll(asked);
        Collections.shuffle(names);
        return names;
    }

    private boolean fromMembers(String sha, String key, List<String> names, List<String> causes) throws Exception {
        for (String name : names) {
            MemberReport report =
                    name.equals(member) ? null : records.reports(List.of(name)).get(name);
            if (report != null) {
                Path file = Files.createTempFile(Files.createDirectories(folder), "fetched", "");
                try {
                    ContentTransfer.fetch(report.address(), report.certificate(), key, sha, file);
                    if (keep(file, sha)) {
                        return true;
                    }
                    throw new IOException("what it sent has another SHA-256");
                } catch (IOException e) {
                    causes.add("from " + name + " at " + report.address() + ": " + e.getMessage());
                } finally {
                    Files.deleteIfExists(file);
                }
            }
        }
        return false;
    }

    private boolean fromMaven(String sha, String coordinates, List<String> causes) {
        if (coordinates.isEmpty()) {
            return false;
        }
        try {
            for (Path jar : host.resolve(coordinates)) {
                if (keep(jar, sha)) {
                    return true;
                }
            }
            throw new IOException("what it gives has another SHA-256");
        } catch (IOException e) {
            causes.add(0, "from Maven, as " + coordinates + ": " + e.getMessage());
            return false;
        }
    }

    private boolean keep(Path file, String sha) throws IOException {
        boolean sound = Sha256.of(file).equals(sha);
        if (sound) {
            blobs.put(file, sha);
        }
        return sound;
    }

    /** What is recent may belong to a proposal that is being made. */
    private void sweep(Set<String> needed) throws IOException {
        long oldest = Instant.now().minus(UNCLAIMED).toEpochMilli();
        for (File file : requireNonNullElse(folder.resolve("store").toFile().listFiles(), new File[0])) {
            if (!needed.contains(file.getName()) && file.lastModified() < oldest) {
                Files.deleteIfExists(file.toPath());
            }
        }
    }
}
