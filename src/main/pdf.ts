import { BrowserWindow } from 'electron'
import { withTemporaryPage } from './protocol'

const FOOTER =
  '<div style="width:100%;text-align:center;font:8px sans-serif;color:#555">' +
  '<span class="pageNumber"></span> / <span class="totalPages"></span></div>'

/** Prints in a fresh hidden window, because one failed print can break later ones in the same page. */
export function printToPdf(html: string): Promise<Uint8Array> {
  return withTemporaryPage(html, async (url) => {
    const printer = new BrowserWindow({ show: false, webPreferences: { sandbox: true, spellcheck: false } })
    try {
      await printer.loadURL(url)
      return await printer.webContents.printToPDF({
        pageSize: 'A4',
        preferCSSPageSize: true,
        printBackground: true,
        displayHeaderFooter: true,
        headerTemplate: '<span></span>',
        footerTemplate: FOOTER,
      })
    } finally {
      printer.destroy()
    }
  })
}
