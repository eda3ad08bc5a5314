package com.example.pricing;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Range;
import dev.graft.api.Secret;
import dev.graft.api.Strategy;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import javax.sql.DataSource;
import org.osgi.service.component.annotations.Component;

@Component
@Name("hikari")
@Help("A pool of connections to the pricing database.")
public final class HikariPool implements Strategy<DataSource, HikariPool.Parameters> {
    public record Parameters(
            String url,
            String user,
            @Secret String password,
            @Default("4") @Range(min = 1, max = 100) int size) {}

    @Override
    public DataSource create(Parameters parameters) throws SQLException {
        HikariConfig config = new HikariConfig();
        config.setJdbcUrl(parameters.url());
        config.setUsername(parameters.user());
        config.setPassword(parameters.password());
        config.setMaximumPoolSize(parameters.size());
        // This connects at once, so a wrong URL or password rejects the change.
        HikariDataSource pool = new HikariDataSource(config);
        try {
            createTables(pool);
            return pool;
        } catch (SQLException e) {
            // Graft releases only what create has returned.
            pool.close();
            throw e;
        }
    }

    @Override
    public void release(DataSource pool) {
        ((HikariDataSource) pool).close();
    }

    private static void createTables(DataSource pool) throws SQLException {
        try (Connection connection = pool.getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("""
                    create table if not exists prices (
                        sku varchar(64) primary key, price numeric(12, 2) not null)""");
            statement.execute("""
                    create table if not exists quotes (
                        id uuid primary key, sku varchar(64) not null, quantity int not null,
                        total numeric(20, 2) not null, expires timestamp with time zone not null)""");
        }
    }
}
