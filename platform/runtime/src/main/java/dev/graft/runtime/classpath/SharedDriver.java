package dev.graft.runtime.classpath;

import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.DriverPropertyInfo;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.List;
import java.util.Properties;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The one driver whose class every bundle sees. {@link DriverManager} passes over a driver that its caller cannot
 * load, as when a pool that is a library calls it for a driver that a plugin embeds. This one leads to those.
 */
final class SharedDriver implements Driver {
    /** Its name, as a constant, so that {@code java.sql} is not loaded on a server that has no use for it. */
    static final String NAME = "dev.graft.runtime.classpath.SharedDriver";

    private final JdbcDrivers drivers;

    private SharedDriver(JdbcDrivers drivers) {
        this.drivers = drivers;
    }

    static Driver register(JdbcDrivers drivers) throws SQLException {
        Driver driver = new SharedDriver(drivers);
        DriverManager.registerDriver(driver);
        return driver;
    }

    @Override
    public @Nullable Connection connect(String url, Properties info) throws SQLException {
        Driver driver = drivers.find(url).orElse(null);
        return driver == null || wasTried(driver) ? null : driver.connect(url, info);
    }

    /** The manager goes on to the next driver after a refusal, and a second wrong password may lock an account. */
    private static boolean wasTried(Driver driver) {
        List<Class<?>> callers = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
                .walk(frames -> frames.<Class<?>>map(StackWalker.StackFrame::getDeclaringClass)
                        .dropWhile(SharedDriver.class::equals)
                        .distinct()
                        .limit(2)
                        .toList());
        try {
            return callers.get(0) == DriverManager.class
                    && Class.forName(
                                    driver.getClass().getName(),
                                    false,
                                    callers.get(1).getClassLoader())
                            == driver.getClass();
        } catch (ClassNotFoundException hiddenFromTheCaller) {
            return false;
        }
    }

    @Override
    public boolean acceptsURL(String url) throws SQLException {
        return drivers.find(url).isPresent();
    }

    @Override
    public DriverPropertyInfo[] getPropertyInfo(String url, Properties info) throws SQLException {
        Driver driver = drivers.find(url).orElse(null);
        return driver == null ? new DriverPropertyInfo[0] : driver.getPropertyInfo(url, info);
    }

    @Override
    public int getMajorVersion() {
        return 1;
    }

    @Override
    public int getMinorVersion() {
        return 0;
    }

    @Override
    public boolean jdbcCompliant() {
        return false;
    }

    @Override
    public Logger getParentLogger() throws SQLFeatureNotSupportedException {
        throw new SQLFeatureNotSupportedException();
    }
}
