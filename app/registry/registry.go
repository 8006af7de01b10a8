// Package registry keeps the operations that the installation trusts, by their SHA-256.
package registry

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/teleops/teleops/store/lock"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/registeredoperation"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/store"
)

// Parser returns the document of a query that is valid for the schema.
type Parser func(query string) (*ast.QueryDocument, error)

// Registry is the operations of this program's manifests, and those in the database.
type Registry struct {
	db      *store.DB
	parse   Parser
	builtIn map[string]string
}

// Open also stores the built-in operations, so that servers of other versions know them, now and later.
func Open(ctx context.Context, db *store.DB, parse Parser) (*Registry, error) {
	r := &Registry{db, parse, map[string]string{}}
	operations, err := BuiltIn()
	if err == nil {
		_, err = r.Push(ctx, operations, false)
	}
	if err != nil {
		return nil, fmt.Errorf("the built-in operations: %w", err)
	}
	for _, o := range operations {
		r.builtIn[o.Hash] = o.Body
	}
	return r, nil
}

// Check returns what is wrong with each operation under this version's schema. It sets their names and kinds from their bodies.
func (r *Registry) Check(operations []Operation) error {
	var faults fault.Fields
	for i := range operations {
		o := &operations[i]
		switch document, err := r.parse(o.Body); {
		case err != nil:
			faults.Add(o.place(i), "MANIFEST_OPERATION_INVALID", "is not valid: {problem}", err)
		case len(document.Operations) > 1:
			faults.Add(o.place(i), "MANIFEST_OPERATION_NOT_SINGLE", "has {count} operations in its body, and must have one", len(document.Operations))
		default:
			o.Name, o.Kind = document.Operations[0].Name, string(document.Operations[0].Operation)
		}
	}
	return faults.Err()
}

// Push registers all of the operations or none, and returns those that are new.
func (r *Registry) Push(ctx context.Context, operations []Operation, dryRun bool) ([]Operation, error) {
	if err := r.Check(operations); err != nil {
		return nil, err
	}
	return store.Atomic(system.Context(ctx), r.db, func(ctx context.Context) ([]Operation, error) {
		if err := r.db.AdvisoryLock(ctx, lock.Registry.Whole()); err != nil {
			return nil, err
		}
		hashes := relay.Distinct(operations, func(o Operation) string { return o.Hash })
		stored, err := r.db.RegisteredOperation.Query().Where(relay.AnyOf(registeredoperation.FieldHash, hashes)).Select(registeredoperation.FieldHash).Strings(ctx)
		var added []Operation
		for _, o := range operations {
			if !slices.Contains(stored, o.Hash) {
				added, stored = append(added, o), append(stored, o.Hash)
			}
		}
		if err != nil || dryRun || added == nil {
			return added, err
		}
		return added, r.db.RegisteredOperation.MapCreateBulk(added, func(create *ent.RegisteredOperationCreate, i int) {
			create.SetHash(added[i].Hash).SetName(added[i].Name).SetKind(added[i].Kind).SetBody(added[i].Body)
		}).Exec(ctx)
	})
}

// Find returns a registered operation's text, or "".
func (r *Registry) Find(ctx context.Context, hash string) (string, error) {
	if body, ok := r.builtIn[hash]; ok {
		return body, nil
	}
	body, err := r.db.RegisteredOperation.Query().Where(registeredoperation.Hash(hash)).Select(registeredoperation.FieldBody).String(system.Context(ctx))
	return body, ent.MaskNotFound(err)
}

// All returns every registered operation, by name and then the oldest first.
func (r *Registry) All(ctx context.Context) ([]Operation, error) {
	rows, err := r.db.RegisteredOperation.Query().Order(registeredoperation.ByName(), registeredoperation.ByID()).All(system.Context(ctx))
	all := make([]Operation, len(rows))
	for i, row := range rows {
		all[i] = Operation{row.Hash, row.Name, row.Kind, row.Body}
	}
	return all, err
}

// CheckStored is Check for all that are in the database. It stores nothing.
func CheckStored(ctx context.Context, db *store.DB, parse Parser) error {
	r := &Registry{db: db, parse: parse}
	all, err := r.All(ctx)
	if err != nil {
		return err
	}
	return r.Check(all)
}

// Remove takes back the trust in an operation, on every server at once.
func (r *Registry) Remove(ctx context.Context, hash string) error {
	if r.builtIn[hash] != "" {
		return errors.New("that operation is built into this program, and cannot be removed")
	}
	return r.db.InTx(system.Context(ctx), func(ctx context.Context) error {
		removed, err := r.db.RegisteredOperation.Delete().Where(registeredoperation.Hash(hash)).Exec(ctx)
		if err == nil && removed == 0 {
			return errors.New("no operation has that hash: see `teleops operations list`")
		}
		return err
	})
}
