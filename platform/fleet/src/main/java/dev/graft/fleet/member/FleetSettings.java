package dev.graft.fleet.member;

import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Range;
import dev.graft.api.Secret;
import dev.graft.fleet.protocol.RolloutSettings;
import dev.graft.runtime.ServerSettings;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The settings under the PID {@code fleet}. */
public record FleetSettings(
        @Help("The ZooKeeper servers, each as HOST:PORT. The last may end in a /chroot.")
        List<String> connect,

        @Help("The fleet's name.") Optional<String> name,

        @Help("This server's name in the fleet; by default its host's name, and a hash of its data folder's path.")
        Optional<String> member,

        @Default("graft") @Help("The user for ZooKeeper's digest authentication.")
        String user,

        @Secret @Help("Its password, the same on all members.")
        Optional<String> password,

        @Help("TLS towards ZooKeeper.") ClientTls tls,

        @Help("Join a ZooKeeper beyond loopback without authentication, where anyone can run code on every member.")
        boolean allowUnauthenticated,

        @Default("15s") @Range(min = 1, max = 3600) @Help("How long a silent member stays in the fleet.")
        Duration sessionTimeout,

        @Help("The address on which it hands content to members; by default the one by which it reaches ZooKeeper.")
        Optional<String> host,

        @Default("0") @Range(min = 0, max = 65535) @Help("The port for that; 0 takes a free one.")
        int port,

        @Help("The HOST:PORT by which members reach that port, if it differs.")
        Optional<String> advertise,

        @Help("Have /readyz wait, after each start, until this member runs the fleet's revision.")
        boolean readyWhenCaughtUp,

        @Help("How the changes that this member proposes are rolled out.")
        RolloutSettings rollout) {

    private static final String HOST = "(\\[[\\p{XDigit}:.]{2,45}]|\\w[\\w.-]{0,252})";
    private static final String PORT = ":([1-5]?\\d{1,4}|6[0-4]\\d{3}|65[0-4]\\d\\d|655[0-2]\\d|6553[0-5])";
    private static final Pattern SERVER = Pattern.compile(HOST + "(" + PORT + ")?(?<chroot>(/\\w[\\w.-]*){1,32})?");

    public FleetSettings {
        require(connect.isEmpty() == name.isEmpty(), "\"connect\" and \"name\" go together; set both");
        Stream.concat(name.stream(), member.stream())
                .forEach(text -> require(
                        text.matches("\\w[\\w.-]{0,63}"),
                        "\"" + text + "\" cannot be a name; use up to 64 letters, digits, and . - _"));
        require(user.matches("[^:]+"), "\"user\" cannot be empty or hold a colon");
        require(!password.equals(Optional.of("")), "\"password\" cannot be empty");
        require(advertise.stream().allMatch(text -> text.matches(HOST + PORT)), "\"advertise\" must be HOST:PORT");
        for (int i = 0; i < connect.size(); i++) {
            Matcher server = SERVER.matcher(connect.get(i));
            require(
                    server.matches() && (server.group("chroot") == null || i == connect.size() - 1),
                    "\"connect\" must list HOST:PORT, not \"" + connect.get(i) + "\"");
            require(
                    ServerSettings.isLoopback(server.group(1))
                            || password.isPresent()
                            || tls.keyStore().isPresent()
                            || allowUnauthenticated,
                    "whoever can write to the ZooKeeper at " + connect.get(i) + " could run code on every member;"
                            + " set password or tls.key-store, or else allow-unauthenticated");
        }
    }

    private static void require(boolean condition, String message) {
        if (!condition) {
            throw new IllegalArgumentException(message);
        }
    }

    boolean authenticates() {
        return password.isPresent() || tls.keyStore().isPresent();
    }

    /** Returns the hosts of the ZooKeeper servers. */
    List<String> hosts() {
        return connect.stream()
                .map(server -> SERVER.matcher(server).replaceFirst("$1"))
                .toList();
    }

    /** Returns all that cannot change without a new session. */
    public List<Object> membership() {
        return List.of(connect, name, member, user, password, tls, sessionTimeout, host, port, advertise);
    }

    @Override
    public String toString() {
        return name.orElse("") + " at " + String.join(",", connect);
    }
}
