package dev.graft.store.journal;

import dev.graft.store.revision.Write;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What is kept of one configuration of Config Admin. The operators' values are not, since a revision has those.
 *
 * @param digest a hash of all the values that it had at that change count; empty if it had none
 * @param writes at most one for each key, those that are beaten included
 * @param accepted if Graft's records have yet to check the writes, those to go back to
 */
public record StoredConfiguration(
        String pid,
        @Nullable String factoryPid,
        Optional<Attributes> attributes,
        long changeCount,
        String digest,
        List<Write> writes,
        Optional<List<Write>> accepted) {

    /**
     * What a configuration has besides its values. One that is deleted has none.
     *
     * @param location the one that was given for it
     * @param binding the location that Config Admin has bound it to, for as long as that bundle is installed
     */
    public record Attributes(
            @Nullable String location, @Nullable String binding, boolean readOnly) {
        /** Those of a configuration that an operator brings about, which any bundle may receive. */
        public static final Attributes SHARED = new Attributes("?", null, false);
    }

    /** Returns a configuration that does not exist yet, by Graft's name for it. */
    public static StoredConfiguration named(String name) {
        int tilde = name.indexOf('~');
        return of(name, tilde < 0 ? null : name.substring(0, tilde));
    }

    public static StoredConfiguration of(String pid, @Nullable String factoryPid) {
        return new StoredConfiguration(pid, factoryPid, Optional.empty(), 0, "", List.of(), Optional.empty());
    }

    /** Returns Graft's name for a configuration, which for a factory's is always {@code FACTORY~NAME}. */
    public static String name(String pid, @Nullable String factoryPid) {
        return factoryPid == null || !pid.startsWith(factoryPid + ".")
                ? pid
                : factoryPid + "~" + pid.substring(factoryPid.length() + 1);
    }

    public String name() {
        return name(pid, factoryPid);
    }

    /** Tells whether there is nothing to keep. */
    public boolean isVoid() {
        return attributes.isEmpty() && writes.isEmpty() && accepted.isEmpty();
    }

    public StoredConfiguration withAttributes(Optional<Attributes> next) {
        return new StoredConfiguration(pid, factoryPid, next, changeCount, digest, writes, accepted);
    }

    public StoredConfiguration withValues(long count, String hash) {
        return new StoredConfiguration(pid, factoryPid, attributes, count, hash, writes, accepted);
    }

    public StoredConfiguration withWrites(List<Write> next, Optional<List<Write>> lastAccepted) {
        return new StoredConfiguration(pid, factoryPid, attributes, changeCount, digest, next, lastAccepted);
    }
}
