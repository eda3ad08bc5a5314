package dev.graft.fleet.member;

import dev.graft.api.CommandException;
import dev.graft.api.Help;
import dev.graft.api.Secret;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.zookeeper.ClientCnxnSocketNetty;
import org.apache.zookeeper.client.ZKClientConfig;
import org.apache.zookeeper.common.ClientX509Util;
import org.apache.zookeeper.common.X509Exception;

/** TLS towards ZooKeeper, which tells a store's type by the end of its name: .pem, .p12 or .jks. */
public record ClientTls(
        @Help("Use TLS. Naming a store also turns it on.") boolean enabled,

        @Help("The certificates that vouch for ZooKeeper; by default Java's own.")
        Optional<Path> trustStore,

        @Secret @Help("The trust store's password.") Optional<String> trustStorePassword,

        @Help("This member's key and certificate.") Optional<Path> keyStore,

        @Secret @Help("The key store's password.") Optional<String> keyStorePassword) {

    boolean isOn() {
        return enabled || trustStore.isPresent() || keyStore.isPresent();
    }

    /** Reads the stores, which ZooKeeper's client would do only when it connects. */
    public void check() {
        List<Path> stores =
                Stream.concat(trustStore.stream(), keyStore.stream()).toList();
        for (Path store : stores) {
            if (!Files.isRegularFile(store) || !Files.isReadable(store)) {
                throw new CommandException(store + " is not a file that can be read");
            }
        }
        if (isOn()) {
            ZKClientConfig config = config();
            try (ClientX509Util x509 = new ClientX509Util()) {
                x509.createNettySslContextForClient(config);
            } catch (IOException | X509Exception | IllegalArgumentException e) {
                throw new CommandException("one of " + stores
                        + " cannot be used for TLS; check its type and its password (" + ClientLog.cause(e) + ")");
            }
        }
    }

    ZKClientConfig config() {
        ClientLog.INSTANCE.reset();
        ZKClientConfig config = new ZKClientConfig();
        if (isOn()) {
            config.setProperty(ZKClientConfig.SECURE_CLIENT, "true");
            config.setProperty(ZKClientConfig.ZOOKEEPER_CLIENT_CNXN_SOCKET, ClientCnxnSocketNetty.class.getName());
            trustStore.ifPresent(file -> config.setProperty("zookeeper.ssl.trustStore.location", file.toString()));
            trustStorePassword.ifPresent(text -> config.setProperty("zookeeper.ssl.trustStore.password", text));
            keyStore.ifPresent(file -> config.setProperty("zookeeper.ssl.keyStore.location", file.toString()));
            keyStorePassword.ifPresent(text -> config.setProperty("zookeeper.ssl.keyStore.password", text));
        }
        return config;
    }

    @Override
    public String toString() {
        return isOn() ? "TLS" : "no TLS";
    }
}
