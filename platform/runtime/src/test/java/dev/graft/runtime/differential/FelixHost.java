package dev.graft.runtime.differential;

import dev.graft.runtime.server.InProcess;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.startlevel.FrameworkStartLevel;

/** A bare Felix, with Config Admin's own files. */
final class FelixHost extends Host {
    private Framework framework;
    private int startLevel = 1;

    FelixHost(Path home) {
        super(home);
    }

    @Override
    void open() throws BundleException {
        framework = new org.apache.felix.framework.FrameworkFactory()
                .newFramework(Map.of(
                        Constants.FRAMEWORK_STORAGE,
                        home.toString(),
                        Constants.FRAMEWORK_BEGINNING_STARTLEVEL,
                        Integer.toString(startLevel),
                        Constants.FRAMEWORK_BOOTDELEGATION,
                        InProcess.SHARED_CLASSES,
                        Constants.FRAMEWORK_BUNDLE_PARENT,
                        Constants.FRAMEWORK_BUNDLE_PARENT_APP,
                        "felix.log.level",
                        "0"));
        framework.start();
        for (Bundle bundle : InProcess.installFelixBundles(framework())) {
            bundle.start();
        }
    }

    @Override
    public void close() {
        try {
            // Graft keeps the level by itself, where Felix is told it.
            startLevel = framework.adapt(FrameworkStartLevel.class).getStartLevel();
            framework.stop();
            framework.waitForStop(30_000);
        } catch (BundleException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    BundleContext framework() {
        return framework.getBundleContext();
    }

    @Override
    void deploy(String name, byte[] jar) throws BundleException {
        Optional<Bundle> old = find(name);
        if (old.isPresent()) {
            old.get().update(new ByteArrayInputStream(jar));
        } else {
            framework()
                    .installBundle("graft:" + name, new ByteArrayInputStream(jar))
                    .start();
        }
    }

    @Override
    void changeSomethingElse(int kind) {}
}
