/** Names that a page, a spreadsheet, a file system or a shell would act on if they were not kept as text. */
export const MARKUP_NAME = '</text></svg><img src=x onerror="alert(1)"> & </title>'
export const FORMULA_NAME = '=HYPERLINK("x")+1'
export const PATH_NAME = '../../up\\and: out?'
