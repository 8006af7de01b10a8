// Command declarations prints the types and the exported signatures of the packages in the given
// folders. That is all that gqlgen reads of a package that it binds, so a change to a function's
// body or a comment does not make generated code look stale.
package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

func main() {
	for _, folder := range os.Args[1:] {
		if err := printPackage(os.Stdout, folder); err != nil {
			log.Fatal(err)
		}
	}
}

// printPackage sorts the declarations, since moving one to another file changes nothing.
func printPackage(w io.Writer, folder string) error {
	paths, err := filepath.Glob(filepath.Join(folder, "*.go"))
	if err != nil {
		return err
	}
	if len(paths) == 0 {
		return fmt.Errorf("%s has no Go files", folder)
	}
	var lines []string
	for _, path := range paths {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err != nil {
			return err
		}
		lines = append(lines, declarationsOf(file)...)
	}
	slices.Sort(lines)
	_, err = fmt.Fprintln(w, strings.Join(lines, "\n"))
	return err
}

func declarationsOf(file *ast.File) (lines []string) {
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncDecl:
			if node.Name.IsExported() {
				lines = append(lines, signatureOf(node))
			}
			return false
		case *ast.TypeSpec:
			lines = append(lines, node.Name.Name+" "+types.ExprString(node.Type))
		case *ast.Field:
			if node.Tag != nil { // gqlgen can bind a field by its tag.
				lines = append(lines, fmt.Sprint(node.Names, node.Tag.Value))
			}
		}
		return true
	})
	return lines
}

func signatureOf(function *ast.FuncDecl) string {
	signature := function.Name.Name + " " + types.ExprString(function.Type)
	if function.Recv == nil {
		return signature
	}
	return types.ExprString(function.Recv.List[0].Type) + "." + signature
}
