package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"
	"github.com/lib/pq"

	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/telemetry"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/access"
)

const (
	// Each prepared statement holds its plan in the server's memory.
	cachedStatements = 256
	// A longer statement is a bulk insert, whose text is seldom sent twice.
	longestCachedStatement = 8 << 10
	connectTimeout         = 10 * time.Second
)

// openPool makes connections that set row security's settings from each statement's
// context. If restricted, they also give up a role that could bypass it.
func openPool(databaseURL string, restricted bool, observe observer) (*sql.DB, error) {
	base, err := plainConnector(databaseURL)
	if err != nil {
		return nil, err
	}
	return sql.OpenDB(connector{base, restricted, observe}), nil
}

func plainConnector(databaseURL string) (*pq.Connector, error) {
	config, err := pq.NewConfig(databaseURL)
	if urlErr, ok := errors.AsType[*url.Error](err); ok {
		err = urlErr.Err // The outer error quotes the URL, password and all.
	}
	if err != nil {
		return nil, fmt.Errorf("read the database URL: %w", err)
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = connectTimeout
	}
	config.FallbackApplicationName = "teleops"
	base, err := pq.NewConnectorConfig(config)
	if err != nil {
		return nil, fmt.Errorf("read the database URL: %w", err)
	}
	return base, nil
}

type connector struct {
	driver.Connector
	restricted bool
	observe    observer
}

// observer is told each statement that a connection sends. It may be nil.
type observer func(ctx context.Context, statement string)

func (o observer) note(ctx context.Context, statement string) {
	if o != nil {
		o(ctx, statement)
	}
}

// pqConn is what lib/pq's unexported connection offers.
type pqConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
	driver.NamedValueChecker
	driver.Pinger
	driver.SessionResetter
	driver.Validator
}

type pqStmt interface {
	driver.Stmt
	driver.StmtExecContext
	driver.StmtQueryContext
}

// JIT compiling costs more than any of these statements takes. The search path is pinned
// before the role changes, since it may say "$user".
const (
	setUpSession = `SET jit = off; SELECT set_config('search_path', quote_ident(current_schema()), false) WHERE current_schema() IS NOT NULL;`
	dropBypass   = `SELECT set_config('role', '` + requestRole + `', false) WHERE ` + roleBypasses
)

func (c connector) Connect(ctx context.Context) (driver.Conn, error) {
	opened, err := c.Connector.Connect(ctx)
	if err != nil {
		return nil, fmt.Errorf("connect to PostgreSQL: %w", unreachableError{err})
	}
	base, ok := opened.(pqConn)
	if !ok {
		return nil, errors.Join(fmt.Errorf("store: %T lacks a method that it needs", opened), opened.Close())
	}
	setUp := setUpSession
	if c.restricted {
		setUp += dropBypass
	}
	if _, err := base.ExecContext(ctx, setUp, nil); err != nil {
		return nil, errors.Join(fmt.Errorf("set up a database connection: %w", err), base.Close())
	}
	statements, err := simplelru.NewLRU(cachedStatements, func(_ string, evicted pqStmt) { _ = evicted.Close() })
	return &conn{pqConn: base, statements: statements, observe: c.observe}, err
}

// identity is what row security is told. The zero value means "not known", and matches no caller.
type identity struct {
	known                bool
	tenant, user, caller string
	customer, seller     string
	// lockTimeout is no part of who is calling, and is set in the same statement to save a round trip. Empty means the database's own.
	lockTimeout string
}

func identityOf(ctx context.Context) identity {
	wanted := callerOf(ctx)
	if patience := patienceOf(ctx); patience > 0 {
		wanted.lockTimeout = strconv.FormatInt(patience.Milliseconds(), 10)
	}
	return wanted
}

func callerOf(ctx context.Context) identity {
	v := viewer.From(ctx)
	switch {
	case system.Is(ctx):
		return identity{known: true, caller: access.CallerSystem}
	case v == nil:
		return identity{known: true}
	case v.IsCustomer():
		return identity{known: true, user: v.UserID, caller: access.CallerCustomer, customer: v.CustomerID, seller: v.SellerID}
	case v.Operator:
		return identity{known: true, tenant: v.TenantID, user: v.UserID, caller: access.CallerOperator}
	default:
		return identity{known: true, tenant: v.TenantID, user: v.UserID, caller: access.CallerStaff}
	}
}

// conn makes every statement run as its context's caller, whoever used the connection before.
type conn struct {
	pqConn
	statements *simplelru.LRU[string, pqStmt]
	observe    observer
	// A rollback would undo a setting without our knowing, so the session's is only made
	// outside a transaction. Inside one, a local setting stands over it until the end.
	session, local identity
	inTransaction  bool
	// release ends the lease of the query whose rows are being read.
	release func()
}

const setIdentity = `SELECT set_config('` + access.TenantSetting + `', $1, $3), set_config('` + access.CallerSetting + `', $2, $3),
	set_config('` + access.UserSetting + `', $4, $3), set_config('` + access.CustomerSetting + `', $5, $3), set_config('` + access.SellerSetting + `', $6, $3),
	set_config('lock_timeout', nullif($7, ''), $3)`

func (c *conn) become(ctx context.Context) error {
	current, wanted := &c.session, identityOf(ctx)
	if c.inTransaction {
		current = &c.local
	}
	if *current == wanted {
		return nil
	}
	*current = identity{}
	c.observe.note(ctx, setIdentity)
	statement, err := c.prepared(ctx, setIdentity)
	if err != nil {
		return err
	}
	_, err = statement.ExecContext(ctx, []driver.NamedValue{
		{Ordinal: 1, Value: wanted.tenant}, {Ordinal: 2, Value: wanted.caller}, {Ordinal: 3, Value: c.inTransaction},
		{Ordinal: 4, Value: wanted.user}, {Ordinal: 5, Value: wanted.customer}, {Ordinal: 6, Value: wanted.seller},
		{Ordinal: 7, Value: wanted.lockTimeout},
	})
	if err == nil {
		*current = wanted
	}
	return err
}

func (c *conn) prepared(ctx context.Context, query string) (pqStmt, error) {
	if statement, ok := c.statements.Get(query); ok {
		return statement, nil
	}
	made, err := c.pqConn.PrepareContext(ctx, query)
	if err != nil {
		return nil, err
	}
	statement, ok := made.(pqStmt)
	if !ok {
		return nil, fmt.Errorf("store: %T lacks a method that it needs", made)
	}
	c.statements.Add(query, statement)
	return statement, nil
}

// ready sets the caller and returns the prepared statement, or nil for one to send as it is.
func (c *conn) ready(ctx context.Context, query string, args []driver.NamedValue) (pqStmt, error) {
	if err := c.become(ctx); err != nil {
		return nil, err
	}
	c.observe.note(ctx, query)
	if len(args) == 0 || len(query) > longestCachedStatement || relay.IsWide(ctx) {
		return nil, nil //nolint:nilnil // It is sent as it is.
	}
	return c.prepared(ctx, query)
}

// traced gives the statement's text, in which every value is a parameter.
func traced(ctx context.Context, query string) telemetry.Span {
	_, span := telemetry.Step(ctx, "postgresql")
	span.Set("db.query.text", query[:min(len(query), longestCachedStatement)])
	return span
}

func (c *conn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (_ driver.Rows, err error) {
	c.keepLease(ctx)
	span := traced(ctx, query)
	defer func() { span.End(err != nil) }()
	statement, err := c.ready(ctx, query, args)
	switch {
	case err != nil:
		return nil, err
	case statement == nil:
		return c.pqConn.QueryContext(ctx, query, args)
	default:
		return statement.QueryContext(ctx, args)
	}
}

func (c *conn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (_ driver.Result, err error) {
	span := traced(ctx, query)
	defer func() { span.End(err != nil) }()
	statement, err := c.ready(ctx, query, args)
	switch {
	case err != nil:
		return nil, err
	case statement == nil:
		return c.pqConn.ExecContext(ctx, query, args)
	default:
		return statement.ExecContext(ctx, args)
	}
}

// PrepareContext is refused, because such a statement would run as whoever came last.
func (c *conn) PrepareContext(context.Context, string) (driver.Stmt, error) {
	return nil, errors.New("store: statements are prepared by the connection, not by callers")
}

func (c *conn) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	if err := c.become(ctx); err != nil {
		return nil, err
	}
	c.observe.note(ctx, "BEGIN")
	tx, err := c.pqConn.BeginTx(ctx, options)
	if err != nil {
		return nil, err
	}
	c.inTransaction, c.local = true, c.session
	return connTx{tx, c, func(end string) { c.observe.note(ctx, end) }}, nil
}

type connTx struct {
	driver.Tx
	conn *conn
	// noteEnd tells the observer, with the context that began the transaction.
	noteEnd func(statement string)
}

func (t connTx) Commit() error {
	t.conn.inTransaction = false
	t.noteEnd("COMMIT")
	return t.Tx.Commit()
}

func (t connTx) Rollback() error {
	t.conn.inTransaction = false
	t.noteEnd("ROLLBACK")
	return t.Tx.Rollback()
}
