/* HDF5 brings in some forty libraries, so it is loaded only for a trace or a study. A name that is
 * missing from this list fails to link, and configure tests that none is. */
#ifndef IO_H5_SYMBOLS_H
#define IO_H5_SYMBOLS_H

#include "linalg/lazy.h"

#include <hdf5.h>
#include <hdf5_hl.h>

extern QpfLazyLibrary qpf_hdf5;

#define H5Acreate2 QPF_LAZY(qpf_hdf5, H5Acreate2)
#define H5Aexists QPF_LAZY(qpf_hdf5, H5Aexists)
#define H5Aget_space QPF_LAZY(qpf_hdf5, H5Aget_space)
#define H5Aget_type QPF_LAZY(qpf_hdf5, H5Aget_type)
#define H5Aopen QPF_LAZY(qpf_hdf5, H5Aopen)
#define H5Aread QPF_LAZY(qpf_hdf5, H5Aread)
#define H5Awrite QPF_LAZY(qpf_hdf5, H5Awrite)
#define H5DSattach_scale QPF_LAZY(qpf_hdf5, H5DSattach_scale)
#define H5DSset_scale QPF_LAZY(qpf_hdf5, H5DSset_scale)
#define H5Dcreate2 QPF_LAZY(qpf_hdf5, H5Dcreate2)
#define H5Dflush QPF_LAZY(qpf_hdf5, H5Dflush)
#define H5Dget_space QPF_LAZY(qpf_hdf5, H5Dget_space)
#define H5Dget_type QPF_LAZY(qpf_hdf5, H5Dget_type)
#define H5Dopen2 QPF_LAZY(qpf_hdf5, H5Dopen2)
#define H5Dread QPF_LAZY(qpf_hdf5, H5Dread)
#define H5Dset_extent QPF_LAZY(qpf_hdf5, H5Dset_extent)
#define H5Dwrite QPF_LAZY(qpf_hdf5, H5Dwrite)
#define H5Eclear2 QPF_LAZY(qpf_hdf5, H5Eclear2)
#define H5Eget_auto2 QPF_LAZY(qpf_hdf5, H5Eget_auto2)
#define H5Eset_auto2 QPF_LAZY(qpf_hdf5, H5Eset_auto2)
#define H5Fclose QPF_LAZY(qpf_hdf5, H5Fclose)
#define H5Fcreate QPF_LAZY(qpf_hdf5, H5Fcreate)
#define H5Fflush QPF_LAZY(qpf_hdf5, H5Fflush)
#define H5Fget_filesize QPF_LAZY(qpf_hdf5, H5Fget_filesize)
#define H5Fincrement_filesize QPF_LAZY(qpf_hdf5, H5Fincrement_filesize)
#define H5Fopen QPF_LAZY(qpf_hdf5, H5Fopen)
#define H5Gcreate2 QPF_LAZY(qpf_hdf5, H5Gcreate2)
#define H5Gopen2 QPF_LAZY(qpf_hdf5, H5Gopen2)
#define H5Idec_ref QPF_LAZY(qpf_hdf5, H5Idec_ref)
#define H5Iget_type QPF_LAZY(qpf_hdf5, H5Iget_type)
#define H5Iinc_ref QPF_LAZY(qpf_hdf5, H5Iinc_ref)
#define H5Lcreate_external QPF_LAZY(qpf_hdf5, H5Lcreate_external)
#define H5Lcreate_soft QPF_LAZY(qpf_hdf5, H5Lcreate_soft)
#define H5P_CLS_DATASET_CREATE_ID_g QPF_LAZY(qpf_hdf5, H5P_CLS_DATASET_CREATE_ID_g)
#define H5P_CLS_DATASET_XFER_ID_g QPF_LAZY(qpf_hdf5, H5P_CLS_DATASET_XFER_ID_g)
#define H5P_CLS_FILE_ACCESS_ID_g QPF_LAZY(qpf_hdf5, H5P_CLS_FILE_ACCESS_ID_g)
#define H5Pcreate QPF_LAZY(qpf_hdf5, H5Pcreate)
#define H5Pset QPF_LAZY(qpf_hdf5, H5Pset)
#define H5Pset_buffer QPF_LAZY(qpf_hdf5, H5Pset_buffer)
#define H5Pset_cache QPF_LAZY(qpf_hdf5, H5Pset_cache)
#define H5Pset_chunk QPF_LAZY(qpf_hdf5, H5Pset_chunk)
#define H5Pset_file_locking QPF_LAZY(qpf_hdf5, H5Pset_file_locking)
#define H5Pset_fill_time QPF_LAZY(qpf_hdf5, H5Pset_fill_time)
#define H5Pset_fill_value QPF_LAZY(qpf_hdf5, H5Pset_fill_value)
#define H5Pset_libver_bounds QPF_LAZY(qpf_hdf5, H5Pset_libver_bounds)
#define H5Pset_metadata_read_attempts QPF_LAZY(qpf_hdf5, H5Pset_metadata_read_attempts)
#define H5Pset_obj_track_times QPF_LAZY(qpf_hdf5, H5Pset_obj_track_times)
#define H5Screate QPF_LAZY(qpf_hdf5, H5Screate)
#define H5Screate_simple QPF_LAZY(qpf_hdf5, H5Screate_simple)
#define H5Sget_simple_extent_dims QPF_LAZY(qpf_hdf5, H5Sget_simple_extent_dims)
#define H5Sget_simple_extent_ndims QPF_LAZY(qpf_hdf5, H5Sget_simple_extent_ndims)
#define H5Sget_simple_extent_npoints QPF_LAZY(qpf_hdf5, H5Sget_simple_extent_npoints)
#define H5Sselect_hyperslab QPF_LAZY(qpf_hdf5, H5Sselect_hyperslab)
#define H5T_C_S1_g QPF_LAZY(qpf_hdf5, H5T_C_S1_g)
#define H5T_IEEE_F64LE_g QPF_LAZY(qpf_hdf5, H5T_IEEE_F64LE_g)
#define H5T_NATIVE_DOUBLE_g QPF_LAZY(qpf_hdf5, H5T_NATIVE_DOUBLE_g)
#define H5T_NATIVE_INT_g QPF_LAZY(qpf_hdf5, H5T_NATIVE_INT_g)
#define H5T_NATIVE_SCHAR_g QPF_LAZY(qpf_hdf5, H5T_NATIVE_SCHAR_g)
#define H5T_STD_I64LE_g QPF_LAZY(qpf_hdf5, H5T_STD_I64LE_g)
#define H5Tcopy QPF_LAZY(qpf_hdf5, H5Tcopy)
#define H5Tcreate QPF_LAZY(qpf_hdf5, H5Tcreate)
#define H5Tget_class QPF_LAZY(qpf_hdf5, H5Tget_class)
#define H5Tget_size QPF_LAZY(qpf_hdf5, H5Tget_size)
#define H5Tinsert QPF_LAZY(qpf_hdf5, H5Tinsert)
#define H5Tis_variable_str QPF_LAZY(qpf_hdf5, H5Tis_variable_str)
#define H5Tset_cset QPF_LAZY(qpf_hdf5, H5Tset_cset)
#define H5Tset_size QPF_LAZY(qpf_hdf5, H5Tset_size)
#define H5check_version QPF_LAZY(qpf_hdf5, H5check_version)
#define H5free_memory QPF_LAZY(qpf_hdf5, H5free_memory)
#define H5open QPF_LAZY(qpf_hdf5, H5open)

/* From release 1.12 these two are macros that choose a version. */
#ifdef H5Literate
#define H5Literate1 QPF_LAZY(qpf_hdf5, H5Literate1)
#define H5Literate2 QPF_LAZY(qpf_hdf5, H5Literate2)
#define H5Literate_by_name1 QPF_LAZY(qpf_hdf5, H5Literate_by_name1)
#define H5Literate_by_name2 QPF_LAZY(qpf_hdf5, H5Literate_by_name2)
#else
#define H5Literate QPF_LAZY(qpf_hdf5, H5Literate)
#define H5Literate_by_name QPF_LAZY(qpf_hdf5, H5Literate_by_name)
#endif

#endif
