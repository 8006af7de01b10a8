package pdf_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/pdf"
	"github.com/teleops/teleops/internal/pdf/pdftest"
)

type (
	page      = pdftest.Page
	shownText = pdftest.Text
)

func read(t *testing.T, document *pdf.Document) []page {
	t.Helper()
	var file bytes.Buffer
	require.NoError(t, document.Write(&file))
	return pdftest.Read(t, file.Bytes())
}

func texts(shown []shownText) []string {
	var all []string
	for _, s := range shown {
		all = append(all, s.Text)
	}
	return all
}

func bodyTexts(pages []page) []string {
	var all []string
	for _, p := range pages {
		all = append(all, texts(p.Body)...)
	}
	return all
}
